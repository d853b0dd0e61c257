import { energySamples, periodicSamples } from "./samples.ts";

/* Each function gives a call as `[action, payload]`. A payload that needs the transaction's id is a function. */

const STATUSES = { closed: "Unavailable", noCable: "Preparing", plugged: "Preparing", stopped: "Finishing" };

function meterValue(timestamp, samples) {
  return [{ timestamp, sampledValue: samples.map((sample) => ({ ...sample, value: String(sample.value) })) }];
}

export const ocpp16 = {
  boot: () => ["BootNotification", { chargePointVendor: "Acme", chargePointModel: "Simulated" }],
  authorize: (idTag) => ["Authorize", { idTag }],
  verdictOf: (reply) => reply.idTagInfo?.status,
  statusOf: (state) => STATUSES[state] ?? state,

  statuses: ({ charger, id }, status) => [
    ["StatusNotification", { connectorId: id, errorCode: "NoError", status, timestamp: charger.stamp() }],
  ],

  warning: () => ["StatusNotification", { connectorId: 0, errorCode: "WeakSignal", status: "Faulted" }],

  start: ({ id }, { token }, { timestamp, registerWh }) => [
    "StartTransaction",
    { connectorId: id, idTag: token, meterStart: registerWh, timestamp },
  ],

  sample(outlet, transaction) {
    const { charger, id } = outlet;
    const values = meterValue(charger.stamp(), periodicSamples(charger.quirks, outlet, transaction));
    return ["MeterValues", () => ({ connectorId: id, transactionId: transaction.id, meterValue: values })];
  },

  clockSample: ({ charger, id, registerWh }) => [
    "MeterValues",
    { connectorId: id, meterValue: meterValue(charger.stamp(), energySamples(charger.quirks, registerWh)) },
  ],

  stop({ charger: { quirks } }, transaction, { timestamp, registerWh, reason }) {
    const meterStop = quirks.has("closing-register-in-kwh") ? Math.floor(registerWh / 1000) : registerWh;
    const idOf = () => (quirks.has("placeholder-transaction-id") ? -1 : transaction.id);
    return ["StopTransaction", () => ({ transactionId: idOf(), meterStop, timestamp, reason })];
  },

  foreignStop: (timestamp) => ["StopTransaction", { transactionId: 2 ** 63, meterStop: 52_000, timestamp }],
};
