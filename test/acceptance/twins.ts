import { ScriptedCharger } from "./charger.ts";

/* A twin plays a case as it is written, and puts each message into the words of the other OCPP version. */

/** The cases whose point does not exist in the other version. */
export const WITHOUT_TWIN = {
  "placeholder-transaction-id": "in OCPP 2.x a charger chooses its own ids",
};

export function twinOf(url, entry) {
  return entry.ocpp === "1.6" ? new TwinIn2(url, entry) : new TwinIn16(url, entry);
}

const NAMES_IN_2 = {
  RemoteStart: "RequestStart",
  RemoteStop: "RequestStop",
  ChangeConfiguration: "SetVariables",
  MeterValuesSampledData: "TxUpdatedMeasurands",
};
const CHARGING_STATES = ["Charging", "SuspendedEV", "SuspendedEVSE"];

class TwinIn2 extends ScriptedCharger {
  /** By id. */
  #transactions = new Map();
  /** By connector: its running transaction, and a state that it named before one began. */
  #running = new Map();
  #earlyStates = new Map();

  constructor(url, { name, ocpp, answers = [] }) {
    const renamed = answers.map((rule) => ({
      ...rule,
      action: NAMES_IN_2[rule.action] ?? rule.action,
      match: NAMES_IN_2[rule.match] ?? rule.match,
    }));
    super(url, `${name}-twin`, { ocpp, answers: renamed }, "2.0.1");
  }

  /** A frame that is sound, but for an id too long for JavaScript, is translated too. */
  sendRaw(text) {
    const [, id, action] = /^\[2,"(\w+)","(StopTransaction)"/.exec(text) ?? [];
    if (!id) return this.send(text.replace("MeterValues", "TransactionEvent"));
    void this.call(action, { ...JSON.parse(text)[3], transactionId: "long-ago" }, id);
  }

  async call(action, payload, id) {
    const reply = await super.call(...this.#translate(action, payload), id);
    const transactionId = this.#running.get(payload.connectorId)?.id;
    return { ...reply, transactionId };
  }

  #translate(action, payload) {
    const { connectorId, idTag, timestamp, transactionId, meterValue, ...rest } = payload;
    const idToken = idTag && { idToken: idTag, type: "Central" };
    const register = (value, context) => [{ timestamp, sampledValue: [{ value, context }] }];
    switch (action) {
      case "BootNotification": {
        const chargingStation = { vendorName: rest.chargePointVendor, model: rest.chargePointModel };
        return [action, { reason: "PowerUp", chargingStation }];
      }
      case "Authorize":
        return [action, { idToken, evseId: connectorId }];
      case "StatusNotification":
        return this.#status(payload);
      case "StartTransaction": {
        const { meterStart, ...extra } = rest;
        const transaction = this.#begin(connectorId, `${idTag} ${meterStart}`);
        const remoteStartId = this.starts.find((start) => start.idToken.idToken === idTag)?.remoteStartId;
        const info = { remoteStartId, chargingState: this.#earlyStates.get(connectorId) };
        this.#earlyStates.delete(connectorId);
        const more = { idToken, evse: { id: connectorId, connectorId: 1 }, seqNo: 0, timestamp, ...extra };
        return event(transaction, "Started", info, { ...more, meterValue: register(meterStart, "Transaction.Begin") });
      }
      case "MeterValues": {
        const values = meterValue.map((each) => ({ ...each, sampledValue: each.sampledValue.map(sampleIn2) }));
        const transaction = this.#transactions.get(transactionId);
        if (!transaction) return [action, { evseId: connectorId, meterValue: values }];
        return event(transaction, "Updated", {}, { timestamp: values[0].timestamp, meterValue: values });
      }
      case "StopTransaction": {
        const isNamed = typeof transactionId === "string";
        const known = isNamed ? this.#transactions.get(transactionId) : this.#running.get(1);
        const transaction = known ?? { id: transactionId, events: 9 };
        transaction.lastNumber ??= transaction.events;
        if (this.#running.get(transaction.connectorId) === transaction) this.#running.delete(transaction.connectorId);
        const more = {
          timestamp,
          seqNo: transaction.lastNumber,
          meterValue: register(rest.meterStop, "Transaction.End"),
        };
        return event(transaction, "Ended", { stoppedReason: rest.reason }, more);
      }
      default:
        return [action, payload];
    }
  }

  #begin(connectorId, content) {
    if (this.#running.get(connectorId)?.content !== content) {
      const transaction = { id: `tx-${this.#transactions.size}`, connectorId, content, events: 1 };
      this.#transactions.set(transaction.id, transaction);
      this.#running.set(connectorId, transaction);
    }
    return this.#running.get(connectorId);
  }

  #status({ connectorId, status, timestamp, ...extra }) {
    const transaction = this.#running.get(connectorId);
    if (!CHARGING_STATES.includes(status)) this.#running.delete(connectorId);
    else if (transaction) return event(transaction, "Updated", { chargingState: status }, { timestamp, ...extra });
    else this.#earlyStates.set(connectorId, status);
    const connectorStatus = status === "Available" ? status : "Occupied";
    return ["StatusNotification", { evseId: connectorId, connectorId: 1, connectorStatus, timestamp }];
  }
}

function event(transaction, eventType, info, more) {
  const triggerReason = { Started: "Authorized", Updated: "MeterValuePeriodic", Ended: "EVDeparted" }[eventType];
  const seqNo = more.seqNo ?? transaction.events++;
  const transactionInfo = { transactionId: transaction.id, ...info };
  return ["TransactionEvent", { eventType, triggerReason, transactionInfo, ...more, seqNo }];
}

function sampleIn2({ value, unit, ...rest }) {
  return { ...rest, value: Number(value), unitOfMeasure: unit && { unit } };
}

class TwinIn16 extends ScriptedCharger {
  #transaction;

  constructor(url, entry) {
    super(url, `${entry.name}-twin`, entry, "1.6");
  }

  call(action, payload) {
    if (action === "TransactionEvent") return this.#event(payload);
    if (action === "StatusNotification")
      return this.#status(payload.evseId, payload.connectorStatus.replace("Occupied", "Preparing"), payload.timestamp);
    if (action !== "BootNotification") return super.call(action, payload);
    const { vendorName, model } = payload.chargingStation;
    return super.call(action, { chargePointVendor: vendorName, chargePointModel: model });
  }

  #status(connectorId, status, timestamp) {
    return super.call("StatusNotification", { connectorId, status, errorCode: "NoError", timestamp });
  }

  /** The start waits until there is a token, a connector and a register, as OCPP 1.6 needs all three. */
  async #event({ eventType, timestamp, evse, idToken, meterValue, transactionInfo: { chargingState } }) {
    if (eventType === "Started") this.#transaction = {};
    const transaction = this.#transaction;
    const idTag = idToken?.idToken;
    const registerWh = meterValue && inWh(meterValue[0].sampledValue[0]);
    transaction.connectorId ??= evse?.id;
    transaction.idTag ??= idTag;
    const { connectorId, id: transactionId } = transaction;
    if (eventType === "Ended")
      return super.call("StopTransaction", { transactionId, meterStop: registerWh, timestamp });

    let reply = {};
    if (transactionId === undefined && transaction.idTag && connectorId && meterValue) {
      const start = { connectorId, idTag: transaction.idTag, meterStart: registerWh, timestamp };
      reply = await super.call("StartTransaction", start);
      transaction.id = reply.transactionId;
    } else if (transactionId !== undefined) {
      const values = meterValue?.map((each) => ({ ...each, sampledValue: each.sampledValue.map(sampleIn16) }));
      if (values) await super.call("MeterValues", { connectorId, transactionId, meterValue: values });
      if (idTag) reply = await super.call("Authorize", { idTag });
    }
    const waiting = transactionId === undefined ? "Preparing" : "Finishing";
    if (chargingState) await this.#status(connectorId, chargingState.replace("EVConnected", waiting), timestamp);
    return reply;
  }
}

function inWh({ value, unitOfMeasure: { unit, multiplier = 0 } = {} }) {
  return Math.round(value * 10 ** (multiplier + (unit === "kWh" ? 3 : 0)));
}

function sampleIn16({ value, unitOfMeasure: { unit, multiplier = 0 } = {}, ...rest }) {
  return { ...rest, value: String(value * 10 ** multiplier), unit };
}
