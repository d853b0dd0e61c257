import { randomUUID } from "node:crypto";
import type { OCPP20 } from "typed-ocpp";
import { fields, integer } from "../../ocpp/lenient.ts";
import type { Reading } from "./charge.ts";
import { type Dialect, isoTime, measurements, PRODUCT, type StopCause, type Transaction } from "./dialect.ts";
import type { Message } from "./link.ts";

type Event = OCPP20.TransactionEventRequest;
type Info = Omit<Event["transactionInfo"], "transactionId">;
type MeterValue = NonNullable<Event["meterValue"]>[0];

const STATUSES = {
  empty: "Available",
  pluggedIn: "Occupied",
  charging: "Occupied",
  pausedByCharger: "Occupied",
  pausedByVehicle: "Occupied",
  finishing: "Occupied",
  faulted: "Faulted",
  reserved: "Reserved",
  unavailable: "Unavailable",
} as const;

const FLOWS = { charging: "Charging", pausedByCharger: "SuspendedEVSE", pausedByVehicle: "SuspendedEV" } as const;

const CONTEXTS = { Started: "Transaction.Begin", Updated: "Sample.Periodic", Ended: "Transaction.End" } as const;

const ENDINGS: Record<StopCause, [Event["triggerReason"], Info["stoppedReason"]]> = {
  done: ["EVDeparted", "EVDisconnected"],
  limit: ["EnergyLimitReached", "EnergyLimitReached"],
  remote: ["RemoteStop", "Remote"],
  card: ["StopAuthorized", "Local"],
  unplugged: ["EVCommunicationLost", "EVDisconnected"],
  refused: ["Deauthorized", "DeAuthorized"],
  restart: ["ResetCommand", "ImmediateReset"],
  powerLoss: ["AbnormalCondition", "PowerLoss"],
};

function transactionEvent(
  transaction: Transaction,
  reading: Reading,
  event: Pick<Event, "eventType" | "triggerReason" | "idToken">,
  info: Info = {},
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

/** Everything sent here is valid in both 2.0.1 and 2.1. Each connector is an EVSE with one plug. */
export const v2: Dialect = {
  boot: (serialNumber, firmwareVersion) => ({
    action: "BootNotification",
    payload: (): OCPP20.BootNotificationRequest => ({
      reason: "PowerUp",
      chargingStation: { vendorName: PRODUCT.vendor, model: PRODUCT.model, serialNumber, firmwareVersion },
    }),
  }),

  status: (evseId, state, atMs) => ({
    action: "StatusNotification",
    payload: (): OCPP20.StatusNotificationRequest => ({
      evseId,
      connectorId: 1,
      connectorStatus: STATUSES[state],
      timestamp: isoTime(atMs),
    }),
  }),

  authorize: (idToken, certificate) => ({
    action: "Authorize",
    payload: (): OCPP20.AuthorizeRequest => ({
      idToken: { idToken, type: certificate ? "eMAID" : "ISO14443" },
      certificate,
    }),
  }),

  isAccepted: ({ idTokenInfo }) => idTokenInfo === undefined || fields(idTokenInfo).status === "Accepted",

  start(transaction, reading) {
    const { token, remote, isContract } = transaction;
    const localType = isContract ? "eMAID" : "ISO14443";
    const event = {
      eventType: "Started",
      triggerReason: remote ? "RemoteStart" : "Authorized",
      idToken: { idToken: token, type: remote ? "Central" : localType },
    } as const;
    return transactionEvent(transaction, reading, event, { chargingState: "Charging", remoteStartId: remote?.startId });
  },

  sample: (transaction, reading) =>
    transactionEvent(transaction, reading, { eventType: "Updated", triggerReason: "MeterValuePeriodic" }),

  change(transaction, reading, flow) {
    const event = {
      eventType: "Updated",
      triggerReason: flow ? "ChargingStateChanged" : "ChargingRateChanged",
    } as const;
    return [transactionEvent(transaction, reading, event, { chargingState: flow && FLOWS[flow] })];
  },

  stop(transaction, reading, cause, signedRecord) {
    const [triggerReason, stoppedReason] = ENDINGS[cause];
    const event = { eventType: "Ended", triggerReason } as const;
    return transactionEvent(transaction, reading, event, { stoppedReason }, signedRecord);
  },

  sampleIntervalKey: "SampledDataCtrlr.TxUpdatedInterval",
  unlockRefusals: { unknownConnector: "UnknownConnector", whileCharging: "OngoingAuthorizedTransaction" },
  replacesCollidingProfile: false,
  sessionProfileNeedsTransactionId: true,
  firmwareAnswer: { status: "Accepted" },
  listVersionAnswer: (versionNumber) => ({ versionNumber }),
  certificatesAnswer: (certificateHashDataChain) => ({ certificateHashDataChain }),
  compositeAnswer: (evseId, scheduleStart, schedule) => ({ schedule: { evseId, scheduleStart, ...schedule } }),
};
