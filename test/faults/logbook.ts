const STORED = ["StartTransaction", "MeterValues", "StopTransaction", "TransactionEvent"];
const STARTS = ["RemoteStartTransaction", "RequestStartTransaction"];
const STOPS = ["RemoteStopTransaction", "RequestStopTransaction"];

export const isTransactionMessage = ([type, , action]) => type === 2 && STORED.includes(action);

/** What one charger did, by its own frames. It shares no code with the backend's reading of them. */
export class Logbook {
  /** In order. Each has `connectorId`, `token`, `isAccepted`, `start` and, once it is over, `stop`. */
  charges = [];
  /** Every transaction message that a server has answered, as it was sent. */
  acknowledged = [];
  /** The charger's refusals of remote starts. */
  rejections = [];

  /** The answer is on its way to the charger, which may yet lose it and ask again. */
  noteAnswered([, , action, payload], answer) {
    const { eventType, transactionInfo: info } = payload;
    const atMs = Date.parse(payload.timestamp);
    const registerWh = payload.meterStart ?? payload.meterStop ?? payload.meterValue?.[0].sampledValue[0].value;
    const id = info?.transactionId ?? payload.transactionId ?? answer.transactionId;

    if (action === "StartTransaction" || eventType === "Started") {
      const connectorId = payload.connectorId ?? payload.evse.id;
      const token = payload.idTag ?? payload.idToken.idToken;
      const isAccepted = (answer.idTagInfo ?? answer.idTokenInfo).status === "Accepted";
      const known = this.charges.find((charge) => charge.connectorId === connectorId && charge.start.atMs === atMs);
      if (known) Object.assign(known, { id, isAccepted });
      else this.charges.push({ id, connectorId, token, isAccepted, start: { atMs, registerWh } });
    }
    if (action === "StopTransaction" || eventType === "Ended") {
      const reason = payload.reason ?? info.stoppedReason;
      this.charges.findLast((charge) => charge.id === id).stop = { atMs, registerWh, reason };
    }
  }

  /** The charge that a command tells to stop, if it is such a command. */
  findStopped([, , action, { transactionId }]) {
    return STOPS.includes(action) ? this.charges.findLast(({ id }) => id === transactionId) : undefined;
  }

  noteObeyed([, , action, { connectorId, evseId }], { status }) {
    if (STARTS.includes(action) && status === "Rejected")
      this.rejections.push({ connectorId: connectorId ?? evseId, atMs: Date.now() });
  }
}
