import { isSilentSinceRestart } from "../../domain/metering/still-drawing.ts";
import { belongsToTransaction } from "../../domain/metering/timeline.ts";
import { mayBeRunning } from "../../domain/sessions/attribution.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { MINUTE_MS } from "../../domain/time/units.ts";
import { FORGOTTEN_FOR_MS } from "../../sessions/lifecycle/restore.ts";
import { noteDenial } from "../../sessions/messages/breaks.ts";
import { getMeta } from "../../store/meta.ts";
import { findMessages } from "../../store/sessions/messages.ts";
import { findSessionByTransaction } from "../../store/sessions/sessions.ts";
import { findConnector, findConnectors } from "../../store/stations/stations.ts";
import type { Target } from "../commands/command.ts";
import { isAccepted } from "../commands/send.ts";
import { forgetTransaction, hasTransactionAt, type Watch, type WatchedTransaction } from "./state.ts";

/** The pause doubles with each request that brings no reading, up to this. */
const LONGEST_PAUSE_MS = 15 * MINUTE_MS;
/** A transaction that has outlived a restart says so within this time. */
const RESUMES_WITHIN_MS = 10 * MINUTE_MS;
/** An answer can be lost too. */
const MAX_LOST_REQUESTS = 3;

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
  if (isInDoubt && (await isDenied(target, transaction, session))) return noteDenial(target, session.id);

  // A trigger that is accepted and brings nothing gives way to the next.
  const { readingTriggers, triggerMessage } = protocol.control;
  const first = tries % readingTriggers.length;
  for (const trigger of [...readingTriggers.slice(first), ...readingTriggers.slice(0, first)]) {
    const call = triggerMessage(trigger, session.connectorId || undefined);
    if (call && (await isAccepted(target, call))) return;
  }
}

/** A restore may have lost a transaction that says nothing unless asked. A reading names it. */
export async function askForLostTransactions(target: Target, watch: Watch): Promise<void> {
  const { store, station, protocol, clock } = target;
  const { readingTriggers, triggerMessage } = protocol.control;
  watch.askLostAtMs = Infinity;
  if (clock.nowMs() > ((await getMeta(store.db, "restoredAtMs")) ?? -Infinity) + FORGOTTEN_FOR_MS) return;
  const mayAskAgain = ++watch.lostRequests < MAX_LOST_REQUESTS;
  for (const { connectorId } of await findConnectors(store.db, station.id)) {
    if (connectorId === 0 || hasTransactionAt(watch, connectorId)) continue;
    const call = watch.statuses.get(connectorId) !== "available" && triggerMessage(readingTriggers[0], connectorId);
    if (call && (await isAccepted(target, call)) && mayAskAgain) watch.askLostAtMs = clock.nowMs() + MINUTE_MS;
  }
}

async function isDenied(target: Target, transaction: WatchedTransaction, session: Session): Promise<boolean> {
  const { chargers, station, protocol } = target;
  const { transactionStatus, version } = protocol;
  const reply =
    transactionStatus && (await chargers.call(station.id, version, transactionStatus.request(transaction.id)));
  const status = reply?.kind === "result" ? transactionStatus?.read(reply.payload) : undefined;
  return status ? status === "over" : isForgotten(target, transaction, session);
}

/** For a charger that cannot be asked: it has restarted, and has not spoken of the charge since. */
async function isForgotten(
  { store, clock, station }: Target,
  { aliveAtMs }: WatchedTransaction,
  { id, connectorId, createdAtMs }: Session,
): Promise<boolean> {
  const bootedAtMs = station.bootedAtMs ?? 0;
  if (Math.max(aliveAtMs, createdAtMs) >= bootedAtMs || clock.nowMs() < bootedAtMs + RESUMES_WITHIN_MS) return false;
  const connector = await findConnector(store.db, station.id, connectorId);
  if (connector?.status === "occupied" && connector.activity !== "idle") return false;
  const messages = await findMessages(store.db, id);
  // A paused charge may have nothing to say.
  const { activity } = messages.findLast((message) => belongsToTransaction(message) && message.activity) ?? {};
  return isSilentSinceRestart(messages) && activity !== "pausedByVehicle" && activity !== "pausedByCharger";
}
