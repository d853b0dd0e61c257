import type { OCPP20, OCPP21 } from "typed-ocpp";
import type { Activity, ChargerMessage, Sample } from "../../domain/metering/charger-message.ts";
import { choice, type Fields, fields, integer, present, text } from "../lenient.ts";
import type { CallContext } from "../protocol.ts";
import { readSamples, readSignedData } from "../samples.ts";
import { idTokenInfo, readToken } from "./authorize.ts";
import { takeBudget, transactionLimit } from "./budget.ts";

const KINDS = { started: "start", ended: "stop" } as const;

const ACTIVITIES: Record<string, Activity> = {
  charging: "charging",
  suspendedev: "pausedByVehicle",
  suspendedevse: "pausedByCharger",
  evconnected: "idle",
  idle: "idle",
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

export async function meterValues(
  payload: Fields,
  { events, stationId, rawFrame }: CallContext,
): Promise<OCPP20.MeterValuesResponse> {
  await events.transaction(stationId, readMessage("update", payload), rawFrame);
  return {};
}
