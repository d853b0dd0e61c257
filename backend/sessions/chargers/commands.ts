import type { Control, Session, StopReason } from "../../domain/sessions/session.ts";
import type { CommandOutcome } from "../../ocpp/events.ts";
import { errorSummary } from "../../platform/error-summary.ts";
import { getTariff } from "../../store/chain/tariffs.ts";
import { findSession } from "../../store/sessions/sessions.ts";
import { isHeldElsewhere } from "../../store/stations/sockets.ts";
import type { Tx } from "../../store/store.ts";
import { changeSession } from "../lifecycle/save.ts";
import type { Oracle } from "../oracle.ts";
import { chargerBudget } from "./budget.ts";

/*
 * Each command leaves once its attempt is on disk, so that a restart knows what a charger may have received.
 * What the charger answers is noted in the session, which then falls due. A command that did not get through to
 * another node is left in the session too, for the timer of that node.
 */

export async function sendStart(oracle: Oracle, tx: Tx, session: Session): Promise<Control> {
  const { connectorId, token, number, control } = session;
  const budget = chargerBudget(session, await getTariff(tx.db, session.tariffId));
  const request = { connectorId, token: token ?? "", remoteStartId: number, budget };

  sendAfterCommit(oracle, tx, session, {
    send: (stationId) => oracle.chargers.start(stationId, request),
    note: (now, outcome) => {
      if (outcome === "accepted") return { ...now, startAccepted: true };
      if (outcome === "noAnswer") return undefined;
      // A charger also rejects the repeat of a start that it has accepted.
      const startAttempts = (now.startAttempts ?? 1) - 1;
      return { ...now, startAttempts, startRejected: outcome === "rejected" && startAttempts === 0 };
    },
    handOver: (now) => ({ ...now, startSentAtMs: undefined }),
  });
  return { ...control, startAttempts: (control.startAttempts ?? 0) + 1, startSentAtMs: oracle.clock.nowMs() };
}

export function sendStop(oracle: Oracle, tx: Tx, session: Session, stopReason: StopReason): Control {
  const { transactionId, control } = session;
  if (transactionId !== null) {
    sendAfterCommit(oracle, tx, session, {
      send: (stationId) => oracle.chargers.stop(stationId, transactionId),
      note: (now, outcome) =>
        outcome === "rejected" ? { ...now, vacatedAtMs: now.vacatedAtMs ?? oracle.clock.nowMs() } : undefined,
      handOver: (now) => ({ ...now, isStopOwed: true }),
    });
  }
  return { ...control, stopReason, stopSentAtMs: oracle.clock.nowMs(), isStopOwed: undefined };
}

interface Command {
  send(stationId: string): Promise<CommandOutcome>;
  /** The session's control after the outcome, if that changes it. */
  note(control: Control, outcome: CommandOutcome): Control | undefined;
  /** The control with which the charger's own node sends the command at once. */
  handOver(control: Control): Control;
}

function sendAfterCommit(oracle: Oracle, tx: Tx, { id, stationId }: Session, { send, note, handOver }: Command): void {
  if (stationId === null) return;
  const run = async (): Promise<void> => {
    const outcome = await send(stationId);
    await oracle.store.write(async (next) => {
      const session = await findSession(next.db, id);
      if (!session) return;
      const noted = session.endedAtMs === null ? note(session.control, outcome) : undefined;
      const isUndelivered = outcome === "offline" || outcome === "noAnswer";
      const isForAnother = isUndelivered && (await isHeldElsewhere(next.db, oracle.nodeId, stationId));
      const control = isForAnother ? handOver(noted ?? session.control) : noted;
      if (!control) return;
      await changeSession(oracle, next, session, { control, dueAtMs: oracle.clock.nowMs() });
      next.afterCommit(oracle.wakeTimers);
    });
  };
  // After the reply to the message that caused it: that reply may be what tells the charger its transaction id.
  const fail = (error: unknown): void =>
    oracle.logger.warn({ sessionId: id, cause: errorSummary(error) }, "a charger's answer was not recorded");
  tx.afterCommit(() => setImmediate(() => run().catch(fail)));
}
