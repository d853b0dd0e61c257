import { energySamples, periodicSamples } from "./samples.ts";

/* OCPP 2.0.1 and 2.1. Each function gives a call as `[action, payload]`. */

const STATUSES = { Available: "Available", noCable: "Available", closed: "Unavailable" };
const CHARGING_STATES = { noCable: "Idle", plugged: "EVConnected", stopped: "EVConnected" };

function meterValue(timestamp, samples, context) {
  const sampledValue = samples.map(({ unit, multiplier, ...sample }) => ({
    ...sample,
    context,
    unitOfMeasure: unit && { unit, multiplier },
  }));
  return [{ timestamp, sampledValue }];
}

function event({ charger }, transaction, eventType, triggerReason, { info, timestamp = charger.stamp(), ...more }) {
  const transactionInfo = { transactionId: transaction.id, ...info };
  const seqNo = transaction.events++;
  return ["TransactionEvent", { eventType, triggerReason, seqNo, timestamp, transactionInfo, ...more }];
}

const idTokenOf = (idToken) => idToken && { idToken, type: "ISO14443" };

/** The state, and the outlet once it has a cable. */
function stateOf(outlet) {
  const state = outlet.statedState();
  const evse = state === "noCable" ? undefined : { id: outlet.id, connectorId: 1 };
  return { chargingState: CHARGING_STATES[state] ?? state, evse };
}

export const ocpp2 = {
  boot: () => ["BootNotification", { reason: "PowerUp", chargingStation: { vendorName: "Acme", model: "Simulated" } }],
  authorize: (token) => ["Authorize", { idToken: idTokenOf(token) }],
  verdictOf: (reply) => reply.idTokenInfo?.status,
  statusOf: (state) => STATUSES[state] ?? "Occupied",

  warning: (charger) => [
    "StatusNotification",
    { evseId: 0, connectorId: 0, connectorStatus: "Faulted", timestamp: charger.stamp() },
  ],

  /** The second plug of a twin outlet is always empty, and goes out of service with the outlet. */
  statuses({ charger, id, told }, status, isFullReport) {
    const ofPlug = (connectorId, connectorStatus) => [
      "StatusNotification",
      { evseId: id, connectorId, connectorStatus, timestamp: charger.stamp() },
    ];
    const twinStatus = status === "Unavailable" ? status : "Available";
    const isTwinDue = charger.quirks.has("twin-plugs") && (isFullReport || twinStatus !== told.twinStatus);
    told.twinStatus = twinStatus;
    return [...(isTwinDue ? [ofPlug(2, twinStatus)] : []), ofPlug(1, status)];
  },

  start(outlet, transaction, { timestamp, registerWh }) {
    const { token, remoteStartId } = transaction;
    const { chargingState, evse } = stateOf(outlet);
    return event(outlet, transaction, "Started", token ? "Authorized" : "CablePluggedIn", {
      timestamp,
      info: { chargingState: evse && chargingState, remoteStartId },
      evse,
      idToken: idTokenOf(token),
      meterValue: meterValue(timestamp, energySamples(outlet.charger.quirks, registerWh), "Transaction.Begin"),
    });
  },

  token: (outlet, transaction, { token, remoteStartId }) =>
    event(outlet, transaction, "Updated", "Authorized", { info: { remoteStartId }, idToken: idTokenOf(token) }),

  change(outlet, transaction) {
    const { chargingState, evse } = stateOf(outlet);
    return event(outlet, transaction, "Updated", "ChargingStateChanged", { info: { chargingState }, evse });
  },

  sample(outlet, transaction) {
    const { charger } = outlet;
    return event(outlet, transaction, "Updated", "MeterValuePeriodic", {
      meterValue: meterValue(charger.stamp(), periodicSamples(charger.quirks, outlet, transaction)),
    });
  },

  clockSample: ({ charger, id, registerWh }) => [
    "MeterValues",
    { evseId: id, meterValue: meterValue(charger.stamp(), energySamples(charger.quirks, registerWh), "Sample.Clock") },
  ],

  stop: (outlet, transaction, { timestamp, registerWh, reason }) =>
    event(outlet, transaction, "Ended", "EVDeparted", {
      timestamp,
      info: { stoppedReason: reason },
      meterValue: meterValue(timestamp, energySamples(outlet.charger.quirks, registerWh), "Transaction.End"),
    }),

  foreignStop: (timestamp) =>
    event({}, { id: "long-ago", events: 9 }, "Ended", "EVDeparted", {
      timestamp,
      meterValue: meterValue(timestamp, [{ value: 52_000 }], "Transaction.End"),
    }),
};
