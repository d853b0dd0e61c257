import { mayBeRunning } from "../../domain/sessions/attribution.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { MINUTE_MS } from "../../domain/time/units.ts";
import { noteDenial } from "../../sessions/messages/breaks.ts";
import { findSessionByTransaction } from "../../store/sessions/sessions.ts";
import { findConnector } from "../../store/stations/stations.ts";
import type { Target } from "../commands/command.ts";
import { isAccepted } from "../commands/send.ts";
import { forgetTransaction, type Watch, type WatchedTransaction } from "./state.ts";

/** The pause doubles with each request that brings no reading, up to this. */
const LONGEST_PAUSE_MS = 15 * MINUTE_MS;
/** A transaction that has outlived a restart says so within this time. */
const RESUMES_WITHIN_MS = 10 * MINUTE_MS;

/** For a transaction whose readings are overdue: asks whether it still runs, and for a reading. */
export async function askReading(target: Target, watch: Watch, transaction: WatchedTransaction): Promise<void> {
  const { store, station, protocol, clock } = target;
  const tries = transaction.unanswered++;
  transaction.askAtMs = clock.nowMs() + Math.min(MINUTE_MS * 2 ** tries, LONGEST_PAUSE_MS);
  const session = await findSessionByTransaction(store.db, station.id, transaction.id);
  if (session?.endedAtMs !== null || mayBeRunning([session]).length === 0) {
    if (!transaction.stopping) forgetTransaction(watch, transaction.id, clock.nowMs());
    return;
  }
  transaction.connectorId = session.connectorId;

  const isInDoubt = tries > 0 || transaction.aliveAtMs < watch.connectedAtMs;
  if (isInDoubt && ((await isDenied(target, transaction)) || (await isForgotten(target, watch, transaction, session))))
    return noteDenial(target, session.id);

  // A trigger that is accepted and brings nothing gives way to the next.
  const { readingTriggers, triggerMessage } = protocol.control;
  const first = tries % readingTriggers.length;
  for (const trigger of [...readingTriggers.slice(first), ...readingTriggers.slice(0, first)]) {
    const call = triggerMessage(trigger, session.connectorId || undefined);
    if (call && (await isAccepted(target, call))) return;
  }
}

async function isDenied({ chargers, station, protocol }: Target, { id }: WatchedTransaction): Promise<boolean> {
  const { transactionStatus, version } = protocol;
  if (!transactionStatus) return false;
  const reply = await chargers.call(station.id, version, transactionStatus.request(id));
  return reply.kind === "result" && transactionStatus.isOver(reply.payload);
}

/** For a charger that cannot be asked: it has restarted, and has not spoken of the charge since. */
async function isForgotten(
  { store, clock, station }: Target,
  { restartedAtMs }: Watch,
  { aliveAtMs }: WatchedTransaction,
  { connectorId }: Session,
): Promise<boolean> {
  if (aliveAtMs >= restartedAtMs || clock.nowMs() < restartedAtMs + RESUMES_WITHIN_MS) return false;
  const connector = await findConnector(store.db, station.id, connectorId);
  return connector?.status !== "occupied" || connector.activity === "idle";
}
