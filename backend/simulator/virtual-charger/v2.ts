import { randomUUID } from "node:crypto";
import type { OCPP20 } from "typed-ocpp";
import { type Fields, fields, integer, list, text } from "../../ocpp/lenient.ts";
import type { Reading } from "./charge.ts";
import {
  acceptIfPossible,
  type Dialect,
  isoTime,
  measurements,
  PRODUCT,
  type StopCause,
  type Transaction,
} from "./dialect.ts";
import type { Message } from "./link.ts";

type Event = OCPP20.TransactionEventRequest;
type Info = Omit<Event["transactionInfo"], "transactionId">;
type MeterValue = NonNullable<Event["meterValue"]>[0];

const CONTEXTS = { Started: "Transaction.Begin", Updated: "Sample.Periodic", Ended: "Transaction.End" } as const;

const ENDINGS: Record<StopCause, [Event["triggerReason"], Info["stoppedReason"]]> = {
  done: ["EVDeparted", "EVDisconnected"],
  limit: ["EnergyLimitReached", "EnergyLimitReached"],
  remote: ["RemoteStop", "Remote"],
  card: ["StopAuthorized", "Local"],
  unplugged: ["EVCommunicationLost", "EVDisconnected"],
  refused: ["Deauthorized", "DeAuthorized"],
  powerLoss: ["AbnormalCondition", "PowerLoss"],
};

function transactionEvent(
  transaction: Transaction,
  reading: Reading,
  event: Pick<Event, "eventType" | "triggerReason" | "idToken">,
  info: Info,
  signedRecord?: string,
): Message {
  transaction.id ??= randomUUID();
  const sampledValue = measurements(reading).map(({ unit, ...rest }) => ({
    ...rest,
    unitOfMeasure: { unit },
    context: CONTEXTS[event.eventType],
  })) as MeterValue["sampledValue"];
  const [register] = sampledValue;
  if (register && signedRecord) {
    const signedMeterData = Buffer.from(signedRecord).toString("base64");
    register.signedMeterValue = { signedMeterData, signingMethod: "", encodingMethod: "OCMF", publicKey: "" };
  }
  const timestamp = isoTime(reading.atMs);
  const payload: Event = {
    ...event,
    seqNo: transaction.sentEvents++,
    timestamp,
    evse: { id: transaction.connectorId, connectorId: 1 },
    transactionInfo: { ...info, transactionId: transaction.id },
    meterValue: [{ timestamp, sampledValue }],
  };
  return {
    action: "TransactionEvent",
    payload: () => payload,
    onResult({ transactionLimit }) {
      const { maxEnergy, maxTime } = fields(transactionLimit);
      if (transactionLimit)
        transaction.onLimit(typeof maxEnergy === "number" ? maxEnergy : undefined, integer(maxTime));
    },
  };
}

function settingKey({ component, variable }: Fields): string {
  return `${fields(component).name}.${fields(variable).name}`;
}

function setVariable(item: Fields, settings: Map<string, string>): object {
  settings.set(settingKey(item), String(item.attributeValue));
  return { component: item.component, variable: item.variable, attributeStatus: "Accepted" };
}

function getVariable(item: Fields, settings: Map<string, string>): object {
  const attributeValue = settings.get(settingKey(item));
  const attributeStatus = attributeValue === undefined ? "UnknownVariable" : "Accepted";
  return { component: item.component, variable: item.variable, attributeStatus, attributeValue };
}

/** Everything sent here is valid in both 2.0.1 and 2.1. Each connector is an EVSE with one plug. */
export const v2: Dialect = {
  boot: (serialNumber) => ({
    action: "BootNotification",
    payload: (): OCPP20.BootNotificationRequest => ({
      reason: "PowerUp",
      chargingStation: { vendorName: PRODUCT.vendor, model: PRODUCT.model, serialNumber },
    }),
  }),

  status: (evseId, state, atMs) => ({
    action: "StatusNotification",
    payload: (): OCPP20.StatusNotificationRequest => ({
      evseId,
      connectorId: 1,
      connectorStatus: state === "empty" ? "Available" : "Occupied",
      timestamp: isoTime(atMs),
    }),
  }),

  authorize: (idToken) => ({
    action: "Authorize",
    payload: (): OCPP20.AuthorizeRequest => ({ idToken: { idToken, type: "ISO14443" } }),
  }),

  isAccepted: ({ idTokenInfo }) => idTokenInfo === undefined || fields(idTokenInfo).status === "Accepted",

  start(transaction, reading) {
    const { token, remote } = transaction;
    return transactionEvent(
      transaction,
      reading,
      {
        eventType: "Started",
        triggerReason: remote ? "RemoteStart" : "Authorized",
        idToken: { idToken: token, type: remote ? "Central" : "ISO14443" },
      },
      { chargingState: "Charging", remoteStartId: remote?.startId },
    );
  },

  sample: (transaction, reading) =>
    transactionEvent(transaction, reading, { eventType: "Updated", triggerReason: "MeterValuePeriodic" }, {}),

  stop(transaction, reading, cause, signedRecord) {
    const [triggerReason, stoppedReason] = ENDINGS[cause];
    return transactionEvent(
      transaction,
      reading,
      { eventType: "Ended", triggerReason },
      { stoppedReason },
      signedRecord,
    );
  },

  obey(action, payload, { start, stop, settings }) {
    switch (action) {
      case "RequestStartTransaction": {
        const token = text(fields(payload.idToken).idToken);
        return acceptIfPossible(start(integer(payload.evseId), token, integer(payload.remoteStartId)));
      }
      case "RequestStopTransaction":
        return acceptIfPossible(stop(text(payload.transactionId)));
      case "SetVariables":
        return {
          result: { setVariableResult: list(payload.setVariableData).map((item) => setVariable(item, settings)) },
        };
      case "GetVariables":
        return {
          result: { getVariableResult: list(payload.getVariableData).map((item) => getVariable(item, settings)) },
        };
      default:
        return undefined;
    }
  },
};
