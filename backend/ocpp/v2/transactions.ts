import type { OCPP21 } from "typed-ocpp";
import type { Activity, ChargerMessage, Sample } from "../../domain/metering/charger-message.ts";
import type { Budget, RemoteStart } from "../events.ts";
import { choice, type Fields, fields, integer, present, text } from "../lenient.ts";
import type { CallContext, Handler, SocketState } from "../protocol.ts";
import { readSamples, readSignedData } from "../samples.ts";
import { idTokenInfo, readToken } from "./authorize.ts";

const MAX_INTEGER = 2 ** 31 - 1;
const KINDS = { started: "start", ended: "stop" } as const;

const ACTIVITIES: Record<string, Activity> = {
  charging: "charging",
  suspendedev: "pausedByVehicle",
  suspendedevse: "pausedByCharger",
  evconnected: "idle",
  idle: "vacant",
};

function readValue(sampled: Fields): Pick<Sample, "value" | "signed"> {
  return { value: text(sampled.value), signed: readSignedData(sampled.signedMeterValue) };
}

function readMessage(kind: ChargerMessage["kind"], payload: Fields): ChargerMessage {
  const info = fields(payload.transactionInfo);
  return present({
    kind,
    transactionId: text(info.transactionId ?? payload.transactionId),
    connectorId: integer(fields(payload.evse).id ?? payload.evseId ?? payload.evse),
    plugId: integer(fields(payload.evse).connectorId),
    token: readToken(payload.idToken),
    remoteStartId: integer(info.remoteStartId),
    sequenceNumber: integer(payload.seqNo),
    timestamp: text(payload.timestamp),
    samples: readSamples(payload.meterValue ?? payload.meterValues, readValue),
    activity: choice(info.chargingState, ACTIVITIES),
    stopReason: text(info.stoppedReason),
  });
}

export async function transactionEvent(
  payload: Fields,
  { events, stationId, rawFrame, version, state }: CallContext,
): Promise<OCPP21.TransactionEventResponse> {
  const message = readMessage(choice(payload.eventType, KINDS) ?? "update", payload);
  const { authorization, totalCost, budget } = await events.transaction(stationId, message, rawFrame);
  const budgetAtStart = takeBudget(state, message.remoteStartId);
  const ended = message.kind === "stop";
  return {
    idTokenInfo: authorization && idTokenInfo(authorization),
    totalCost: Number.isFinite(totalCost) ? totalCost : undefined,
    transactionLimit: version === "2.1" && !ended ? transactionLimit(budget ?? budgetAtStart) : undefined,
  };
}

export const meterValues: Handler = async (payload, { events, stationId, rawFrame }) => {
  await events.transaction(stationId, readMessage("update", payload), rawFrame);
  return {};
};

/** A remote start has no field for a limit: it goes in our answer to the transaction's first event. */
export function saveBudget(state: SocketState, { connectorId, remoteStartId, budget }: RemoteStart): void {
  if (!budget) return;
  state.budgets ??= new Map();
  state.budgets.set(connectorId, { remoteStartId, budget });
}

function takeBudget(state: SocketState, remoteStartId: number | undefined): Budget | undefined {
  for (const [evseId, saved] of state.budgets ?? []) {
    if (saved.remoteStartId !== remoteStartId) continue;
    state.budgets?.delete(evseId);
    return saved.budget;
  }
  return undefined;
}

function transactionLimit(budget: Budget = {}): OCPP21.TransactionEventResponse["transactionLimit"] {
  const seconds = finite(budget.maxSeconds);
  const limit = present({
    maxCost: finite(budget.maxCost),
    maxEnergy: finite(budget.maxEnergyWh),
    maxTime: seconds === undefined ? undefined : Math.min(Math.floor(seconds), MAX_INTEGER),
  });
  return Object.keys(limit).length > 0 ? limit : undefined;
}

/** A free charge has an infinite budget, which JSON cannot carry. */
function finite(amount: number | undefined): number | undefined {
  return Number.isFinite(amount) ? amount : undefined;
}
