import {
  type Control,
  type StopReason,
  startAnswered,
  startDue,
  startTried,
  withStop,
} from "../../domain/sessions/control.ts";
import type { Session } from "../../domain/sessions/session.ts";
import type { CommandOutcome } from "../../ocpp/events.ts";
import { errorSummary } from "../../platform/error-summary.ts";
import { getTariff } from "../../store/chain/tariffs.ts";
import { guards } from "../../store/guards.ts";
import { findSession } from "../../store/sessions/sessions.ts";
import { isHeldElsewhere } from "../../store/stations/sockets.ts";
import { findConnector } from "../../store/stations/stations.ts";
import type { Tx } from "../../store/store.ts";
import { changeSession } from "../lifecycle/save.ts";
import { insertConnectorEvent } from "../messages/insert-connector-event.ts";
import type { Oracle } from "../oracle.ts";
import { chargerBudget } from "./budget.ts";

/*
 * Each command leaves once its attempt is on disk, so that a restart knows what a charger may have received.
 * What the charger answers is noted in the session, which then falls due. A command that did not get through to
 * another node is left in the session too, for the timer of that node.
 */

export async function sendStart(oracle: Oracle, tx: Tx, session: Session): Promise<Control> {
  const { connectorId, token, number, control } = session;
  const budget = chargerBudget(session, await getTariff(tx.db, session.tariffId), oracle.currency);
  const request = { connectorId, token: token ?? "", remoteStartId: number, budget };

  sendAfterCommit(oracle, tx, session, {
    send: (stationId) => oracle.chargers.start(stationId, request),
    note: async (_, { control: now }, outcome) => {
      if (outcome === "noAnswer") return undefined;
      const answer = outcome === "accepted" || outcome === "rejected" ? outcome : "undelivered";
      return { ...now, start: startAnswered(now.start, answer) };
    },
    handOver: (now) => ({ ...now, start: startDue(now.start) }),
  });
  const isFirst = control.start.state === "unsent";
  const { status } = (isFirst && (await findConnector(tx.db, session.stationId ?? "", connectorId))) || {};
  return {
    ...control,
    ...((status === "preparing" || status === "occupied") && { wasPluggedIn: true }),
    start: startTried(control.start, oracle.clock.nowMs()),
  };
}

/** `reason` counts only if no stop has been asked for yet. */
export function sendStop(oracle: Oracle, tx: Tx, session: Session, reason: StopReason): Control {
  const { transactionId, control } = session;
  const nowMs = oracle.clock.nowMs();
  const request = { reason: control.stop?.reason ?? reason, askedAtMs: control.stop?.askedAtMs ?? nowMs };
  // Its successor may have the same id.
  if (transactionId !== null && control.outlet.state !== "superseded") {
    sendAfterCommit(oracle, tx, session, {
      send: (stationId) => oracle.chargers.stop(stationId, transactionId),
      note: async (next, now, outcome) => {
        if (outcome !== "rejected" || now.control.outlet.state !== "inUse") return undefined;
        await insertConnectorEvent(oracle, next, now, { sign: "denied" });
        return now.control;
      },
      handOver: (now) => ({ ...now, stop: { ...request, state: "owed" } }),
    });
  }
  return { ...withStop(control, request.reason, nowMs), stop: { ...request, state: "sent", sentAtMs: nowMs } };
}

interface Command {
  send(stationId: string): Promise<CommandOutcome>;
  /** Notes the outcome. Gives the session's control if the session must be judged again. */
  note(tx: Tx, session: Session, outcome: CommandOutcome): Promise<Control | undefined>;
  /** The control with which the charger's own node sends the command at once. */
  handOver(control: Control): Control;
}

function sendAfterCommit(oracle: Oracle, tx: Tx, { id, stationId }: Session, { send, note, handOver }: Command): void {
  if (stationId === null) return;
  const run = async (): Promise<void> => {
    const outcome = await send(stationId);
    await oracle.store.write(
      async (next) => {
        const session = await findSession(next.db, id);
        if (!session) return;
        const noted = session.endedAtMs === null ? await note(next, session, outcome) : undefined;
        const isUndelivered = outcome === "offline" || outcome === "noAnswer";
        const isForAnother = isUndelivered && (await isHeldElsewhere(next.db, oracle.nodeId, stationId));
        const control = isForAnother ? handOver(noted ?? session.control) : noted;
        if (!control) return;
        await changeSession(oracle, next, session, { control, dueAtMs: oracle.clock.nowMs() });
        next.afterCommit(oracle.wakeTimers);
      },
      { guard: guards.station(stationId) },
    );
  };
  // After the reply to the message that caused it: that reply may be what tells the charger its transaction id.
  const fail = (error: unknown): void =>
    oracle.logger.warn({ sessionId: id, cause: errorSummary(error) }, "a charger's answer was not recorded");
  tx.afterCommit(() => setImmediate(() => run().catch(fail)));
}
