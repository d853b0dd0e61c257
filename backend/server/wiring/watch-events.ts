import type { Clock } from "../../domain/time/clock.ts";
import type { ChargerEvents } from "../../ocpp/events.ts";
import type { Watches } from "../../stations/watch/index.ts";
import {
  doubtStatus,
  noteBoot,
  noteConnection,
  noteMessage,
  noteStatus,
  noteStop,
  undoSoon,
} from "../../stations/watch/state.ts";

/** Has the watch note each event first, so that it does even if the event cannot be stored. */
export function withWatch(events: ChargerEvents, watches: () => Watches, clock: Clock): ChargerEvents {
  return {
    ...events,
    heard(id, isFirst) {
      if (isFirst) noteConnection(watches().of(id), clock.nowMs());
      events.heard?.(id, isFirst);
    },
    disconnected(id) {
      watches().noteDisconnection(id);
      return events.disconnected(id);
    },
    booted(id, info) {
      noteBoot(watches().of(id), clock.nowMs());
      return events.booted(id, info);
    },
    connectorChanged(id, connectorId, status, details) {
      noteStatus(watches().of(id), connectorId, status, clock.nowMs());
      return events.connectorChanged(id, connectorId, status, details);
    },
    async transaction(id, message, rawFrame) {
      noteMessage(watches().of(id), message, clock.nowMs());
      const reply = await events.transaction(id, message, rawFrame);
      if (message.kind === "start" && message.transactionId === undefined && reply.issuedTransactionId)
        noteMessage(watches().of(id), { ...message, transactionId: String(reply.issuedTransactionId) }, clock.nowMs());
      // A round that ran before the stop was stored has found the charge still running.
      if (message.kind === "stop") undoSoon(watches().of(id), clock.nowMs());
      return reply;
    },
    startAnswered(id, connectorId, outcome) {
      if (outcome === "rejected") doubtStatus(watches().of(id), connectorId, clock.nowMs());
    },
    stopAnswered(id, transactionId, outcome) {
      if (outcome !== "offline") noteStop(watches().of(id), transactionId, outcome, clock.nowMs());
    },
  };
}
