import type { OCPP16 } from "typed-ocpp";
import { fields, integer, text } from "../../ocpp/lenient.ts";
import { type Dialect, isoTime, measurements, PRODUCT } from "./dialect.ts";

const STATUSES = {
  empty: "Available",
  pluggedIn: "Preparing",
  charging: "Charging",
  pausedByCharger: "SuspendedEVSE",
  pausedByVehicle: "SuspendedEV",
  finishing: "Finishing",
  faulted: "Faulted",
  reserved: "Reserved",
  unavailable: "Unavailable",
} as const;

const REASONS = {
  done: "EVDisconnected",
  limit: "Other",
  remote: "Remote",
  card: "Local",
  unplugged: "EVDisconnected",
  refused: "DeAuthorized",
  powerLoss: "PowerLoss",
  restart: "SoftReset",
} as const;

export const v16: Dialect = {
  boot: (serialNumber, firmwareVersion) => ({
    action: "BootNotification",
    payload: (): OCPP16.BootNotificationRequest => ({
      chargePointVendor: PRODUCT.vendor,
      chargePointModel: PRODUCT.model,
      chargePointSerialNumber: serialNumber,
      firmwareVersion,
    }),
  }),

  status: (connectorId, state, atMs) => ({
    action: "StatusNotification",
    payload: (): OCPP16.StatusNotificationRequest => ({
      connectorId,
      errorCode: state === "faulted" ? "WeakSignal" : "NoError",
      status: STATUSES[state],
      timestamp: isoTime(atMs),
    }),
  }),

  authorize: (idTag) => ({ action: "Authorize", payload: (): OCPP16.AuthorizeRequest => ({ idTag }) }),

  isAccepted: (result) => fields(result.idTagInfo).status === "Accepted",

  start: (transaction, { registerWh, atMs }) => ({
    action: "StartTransaction",
    payload: (): OCPP16.StartTransactionRequest => ({
      connectorId: transaction.connectorId,
      idTag: transaction.token,
      meterStart: registerWh,
      timestamp: isoTime(atMs),
    }),
    onResult(result) {
      transaction.id = text(result.transactionId);
    },
  }),

  sample: (transaction, reading) => ({
    action: "MeterValues",
    payload: (): OCPP16.MeterValuesRequest => ({
      connectorId: transaction.connectorId,
      transactionId: integer(transaction.id),
      meterValue: [
        {
          timestamp: isoTime(reading.atMs),
          sampledValue: measurements(reading).map((one) => ({
            ...one,
            value: String(one.value),
            context: "Sample.Periodic",
          })),
        },
      ],
    }),
  }),

  change: (transaction, reading, flow) => [
    v16.sample(transaction, reading),
    ...(flow ? [v16.status(transaction.connectorId, flow, reading.atMs)] : []),
  ],

  stop: (transaction, { registerWh, atMs }, cause, signedRecord) => ({
    action: "StopTransaction",
    payload: (): OCPP16.StopTransactionRequest => ({
      transactionId: integer(transaction.id) ?? -1,
      meterStop: registerWh,
      timestamp: isoTime(atMs),
      reason: REASONS[cause],
      ...(signedRecord && {
        transactionData: [
          {
            timestamp: isoTime(atMs),
            sampledValue: [{ value: signedRecord, format: "SignedData", context: "Transaction.End" }],
          },
        ],
      }),
    }),
  }),

  sampleIntervalKey: "MeterValueSampleInterval",
  unlockRefusals: { unknownConnector: "NotSupported" },
  replacesCollidingProfile: true,
  sessionProfileNeedsTransactionId: false,
  firmwareAnswer: {},
  listVersionAnswer: (listVersion) => ({ listVersion }),
  certificatesAnswer: (found) => ({ certificateHashData: found.map((it) => it.certificateHashData) }),
  compositeAnswer: (connectorId, scheduleStart, chargingSchedule) => ({ connectorId, scheduleStart, chargingSchedule }),
};
