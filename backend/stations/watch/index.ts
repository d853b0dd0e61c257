import { mayBeRunning } from "../../domain/sessions/attribution.ts";
import { errorSummary } from "../../platform/error-summary.ts";
import { startLoop } from "../../platform/loop.ts";
import { findLiveSessions } from "../../store/sessions/sessions.ts";
import type { CommandContext, Target } from "../commands/command.ts";
import { findTarget } from "../commands/target.ts";
import { askForLostTransactions, askReading } from "./ask-reading.ts";
import { askStatus } from "./ask-status.ts";
import { forceStop } from "./force-stop.ts";
import { loadForcedStops, undoForcedStops } from "./forced-stops.ts";
import { dueAtMs, newWatch, type Watch, watchTransaction } from "./state.ts";

/** Spreads the work when a whole network connects at once. */
const ROUNDS_PER_STEP = 500;
const RETRY_MS = 30_000;
/** A charger that stays away for longer may be with another node, which goes by what is stored. */
const KEPT_MS = 15 * 60_000;

export interface Watches {
  /** The station's watch, for noting what its charger has said. */
  of(stationId: string): Watch;
  noteDisconnection(stationId: string): void;
  /** Begins the rounds that have fallen due. It does not wait for them, as a charger may never answer. */
  run(): Promise<void>;
  stop(): Promise<void>;
}

/** Asks this node's chargers for what they have not said, and ends the charges that they have not stopped. */
export function startWatches(context: CommandContext, intervalMs: number): Watches {
  const { clock, logger } = context;
  const watches = new Map<string, Watch>();

  async function runRound(stationId: string, watch: Watch): Promise<void> {
    try {
      await attend(await findTarget(context, stationId), watch);
    } catch (error) {
      watch.restsUntilMs = clock.nowMs() + RETRY_MS;
      if (watch.isConnected) logger.warn({ stationId, cause: errorSummary(error) }, "a charger could not be asked");
    }
    watch.round = undefined;
  }

  async function step(): Promise<boolean> {
    const nowMs = clock.nowMs();
    let rounds = 0;
    for (const [stationId, watch] of watches) {
      if (!watch.isConnected && nowMs > watch.disconnectedAtMs + KEPT_MS) watches.delete(stationId);
      if (watch.round || dueAtMs(watch) > nowMs) continue;
      watch.round = runRound(stationId, watch);
      if (++rounds === ROUNDS_PER_STEP) break;
    }
    return false;
  }

  const loop = startLoop({ name: "the watch over chargers", intervalMs, logger, step });
  return {
    of(stationId) {
      const watch = watches.get(stationId) ?? newWatch();
      watches.set(stationId, watch);
      return watch;
    },
    noteDisconnection(stationId) {
      const watch = watches.get(stationId);
      if (!watch) return;
      Object.assign(watch, { isConnected: false, disconnectedAtMs: clock.nowMs() });
      // How far a stop has gone must outlast a bad line, and the reset that we make.
      const isStopping =
        watch.forcedStops.size > 0 || [...watch.transactions.values()].some(({ stopping }) => stopping);
      if (!isStopping) watches.delete(stationId);
    },
    run: loop.run,
    async stop() {
      await loop.stop();
      await Promise.all([...watches.values()].map(({ round }) => round));
    },
  };
}

/** The most urgent first. */
async function attend(target: Target, watch: Watch): Promise<void> {
  const isDue = (atMs: number): boolean => atMs <= target.clock.nowMs() && watch.isConnected;
  if (target.station.isPending) {
    watch.restsUntilMs = target.clock.nowMs() + RETRY_MS;
    return;
  }
  const isFirstRound = !watch.isLoaded;
  if (isFirstRound) await load(target, watch);
  for (const transaction of watch.transactions.values()) {
    const { stopping } = transaction;
    if (stopping && isDue(stopping.checkAtMs)) await forceStop(target, watch, transaction, stopping);
  }
  for (const transaction of watch.transactions.values())
    if (isDue(transaction.askAtMs)) await askReading(target, watch, transaction);
  if (isDue(watch.askStatusAtMs)) await askStatus(target, watch);
  if (isDue(watch.undoAtMs)) await undoForcedStops(target, watch);
  if (isFirstRound || isDue(watch.askLostAtMs)) await askForLostTransactions(target, watch);
}

/** Takes up what began on another connection, perhaps to another node. */
async function load(target: Target, watch: Watch): Promise<void> {
  const { store, station } = target;
  for (const { transactionId, connectorId } of mayBeRunning(await findLiveSessions(store.db, station.id))) {
    if (transactionId !== null) watchTransaction(watch, transactionId, watch.connectedAtMs).connectorId = connectorId;
  }
  await loadForcedStops(target, watch);
  watch.isLoaded = true;
}
