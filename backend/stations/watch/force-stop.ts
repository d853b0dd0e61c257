import { judgeDrawing } from "../../domain/metering/still-drawing.ts";
import { MINUTE_MS } from "../../domain/time/units.ts";
import { findRunning } from "../../sessions/chargers/owner-stop.ts";
import { observe } from "../../sessions/lifecycle/observe.ts";
import { FORGOTTEN_FOR_MS } from "../../sessions/lifecycle/restore.ts";
import { keptFor } from "../../sessions/unstored/backlog.ts";
import { getMeta } from "../../store/meta.ts";
import { findSessionByTransaction } from "../../store/sessions/sessions.ts";
import { findConnectors } from "../../store/stations/stations.ts";
import type { Target } from "../commands/command.ts";
import { isOver, NOTHING_DONE, noteHeldBack, reportForcedStop } from "./forced-stops.ts";
import { type Charge, MOVES_BEFORE_RESET, movesFor } from "./moves.ts";
import {
  forgetTransaction,
  hasTransactionAt,
  OBEYS_WITHIN_MS,
  type Stopping,
  type Watch,
  type WatchedTransaction,
} from "./state.ts";

/** For a transaction that was told to stop: goes on to the next means for as long as it draws energy. */
export async function forceStop(
  target: Target,
  watch: Watch,
  transaction: WatchedTransaction,
  stopping: Stopping,
): Promise<void> {
  const { store, station, clock, backlogs } = target;
  const nowMs = clock.nowMs();
  stopping.checkAtMs = nowMs + MINUTE_MS;
  const backlog = backlogs.get(station.id);
  const session = await findSessionByTransaction(store.db, station.id, transaction.id);
  const observed = session && (await observe(store.db, session, nowMs, keptFor(backlog, session.id)));
  // The stop may have been for an earlier transaction with this id, or someone may have come to pay for the charge.
  const isWanted = session ? session.control.stop !== null || backlog?.stops.has(session.id) : backlog !== undefined;
  if (!isWanted) {
    transaction.stopping = undefined;
    watch.undoAtMs = nowMs;
    return;
  }

  // A charger holds its messages back behind one that we could not store, so it may have obeyed unheard.
  const isUnheard = backlog !== undefined && backlog.kept.length > 0;
  const drawing = observed ? judgeDrawing(observed.metered, observed.messages, stopping.sinceMs) : "likely";
  if (session && (await isOver(target, session, observed, drawing === "proven")))
    return forgetTransaction(watch, transaction.id, nowMs);
  const isKnown = (observed?.outlet.state ?? "inUse") === "inUse" && (!stopping.isRefused || isUnheard);
  if (drawing === "no" || (drawing === "likely" && !isKnown)) return;

  const connectorId =
    session?.connectorId || transaction.connectorId || (await guessConnector(target, watch, transaction.id, stopping));
  const known = watch.forcedStops.get(connectorId);
  const done = { ...NOTHING_DONE, ...known, transactionId: transaction.id };
  watch.forcedStops.set(connectorId, done);
  watch.undoAtMs = Math.min(watch.undoAtMs, nowMs + MINUTE_MS);
  if (session?.control.heldBackSinceMs === null) await noteHeldBack(target, session.id);
  // A reset may wipe the messages that the charger has still to send, and they may show that it has obeyed.
  const mayHaveQueue = isUnheard || target.contacts.recentAbsence(station.id, nowMs) !== undefined;
  const charge: Charge = { connectorId, session, done, watch, mayReset: drawing === "proven" || !mayHaveQueue };
  const moves = movesFor(target, connectorId);
  const before = stopping.moves;
  const hasEnded = (): boolean => watch.transactions.get(transaction.id) !== transaction;
  let isWaiting = false;
  for (const move of moves.slice(before)) {
    // Its stop may have come while the last move awaited its answer.
    if (hasEnded()) break;
    const outcome = await move(target, charge);
    isWaiting = outcome !== "failed";
    if (outcome !== "postponed") stopping.moves++;
    if (outcome === "made")
      Object.assign(stopping, { sinceMs: clock.nowMs(), checkAtMs: clock.nowMs() + OBEYS_WITHIN_MS });
    if (isWaiting) break;
  }
  if (hasEnded()) {
    watch.undoAtMs = clock.nowMs();
    return;
  }
  const isExhausted = !isWaiting && !stopping.isExhausted;
  stopping.isExhausted ||= isExhausted;
  if (!known || stopping.moves > before || isExhausted) await reportForcedStop(target, connectorId, done, isExhausted);
}

/**
 * In OCPP 2.x only a transaction's first events name its outlet. It is one of those that are in use with no charge that
 * we know of, so each of them gets its turn while a reset must wait. 0 if there is none.
 */
async function guessConnector(
  { store, station, clock }: Target,
  watch: Watch,
  id: string,
  stopping: Stopping,
): Promise<number> {
  stopping.guesses ??= [...watch.forcedStops].flatMap(([at, done]) => (done.transactionId === id && at > 0 ? at : []));
  const latest = stopping.guesses.at(-1);
  if (latest && stopping.moves < MOVES_BEFORE_RESET) return latest;

  // What has been done to a connector for another lost charge would have ended this one too.
  const tried = [...watch.transactions.values()].flatMap((each) => each.stopping?.guesses ?? []);
  const paidAt = (await findRunning(store.db, station.id)).map(({ connectorId }) => connectorId);
  const unexplained = (await findConnectors(store.db, station.id)).filter(
    ({ connectorId }) =>
      connectorId > 0 && ![...tried, ...paidAt].includes(connectorId) && !hasTransactionAt(watch, connectorId),
  );
  // A status from a backup may be out of date.
  const restoredAtMs = (await getMeta(store.db, "restoredAtMs")) ?? -Infinity;
  const next =
    unexplained.find(({ status }) => status === "preparing" || status === "occupied") ??
    unexplained.find(
      ({ changedAtMs }) => changedAtMs < restoredAtMs && clock.nowMs() < restoredAtMs + FORGOTTEN_FOR_MS,
    );
  if (!next) return latest ?? 0;
  stopping.moves = 0;
  stopping.guesses.push(next.connectorId);
  return next.connectorId;
}
