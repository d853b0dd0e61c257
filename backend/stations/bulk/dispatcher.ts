import { errorSummary } from "../../platform/error-summary.ts";
import { startLoop } from "../../platform/loop.ts";
import { Problem } from "../../platform/problem.ts";
import {
  type BulkItem,
  type BulkRun,
  completeIfDone,
  findClaimed,
  findRun,
  findUnclaimed,
  updateItem,
} from "../../store/stations/bulk-runs.ts";
import { findStation } from "../../store/stations/stations.ts";
import type { Tx } from "../../store/store.ts";
import type { CommandContext } from "../commands/command.ts";
import { findTarget } from "../commands/target.ts";
import { BULK_COMMANDS, bulkCommand, mayCommand, publishRun } from "./create-run.ts";

/*
 * Each node claims items on disk before it sends their commands. So the unfinished claims of a node that stopped are
 * exactly the commands that may have been sent. Due times here are wall time.
 */

/** On each node. */
export const MAX_IN_FLIGHT = 32;
const INTERVAL_MS = 1000;
/** Other nodes take a moment to learn of a node that has just joined. */
const CLAIM_GRACE_MS = 3000;
/** If the node that created a run is down, we wait this many times for an offline charger to reconnect. */
const MAX_WAITS = 30;
const WAIT_MS = 2000;

type Outcome = Pick<BulkItem, "status"> & Partial<Pick<BulkItem, "code" | "message" | "result">>;

const MAX_RESULT_LENGTH = 10_000;

const INTERRUPTED: Outcome = {
  status: "error",
  code: "interrupted",
  message: "The server stopped while it was sending this. The charger may have obeyed, so it was not sent again.",
};

export function startDispatcher(context: CommandContext, cluster: { liveNodes(): string[] }) {
  const { store, clock, logger, nodeId } = context;
  const inFlight = new Map<string, Promise<void>>();
  let isStopping = false;

  const keyOf = ({ runId, position }: BulkItem): string => `${runId} ${position}`;
  const isDown = (node: string | null): boolean => {
    const live = cluster.liveNodes();
    return live.length > 0 && !live.includes(node ?? "");
  };
  const isAbandoned = (item: BulkItem): boolean =>
    item.dueAtMs <= Date.now() && (item.nodeId === nodeId ? !inFlight.has(keyOf(item)) : isDown(item.nodeId));
  const isIdempotent = (run: BulkRun): boolean => BULK_COMMANDS.some((it) => it.name === run.command && it.idempotent);

  async function finishItem(tx: Tx, run: BulkRun, item: BulkItem, outcome: Outcome): Promise<void> {
    await updateItem(tx.db, item, { ...outcome, executedAtMs: clock.nowMs() });
    await completeIfDone(tx.db, run.id, clock.nowMs());
    publishRun(context, tx, run);
  }

  async function recover(tx: Tx): Promise<void> {
    for (const item of (await findClaimed(tx.db)).filter(isAbandoned)) {
      const run = await findRun(tx.db, item.runId);
      if (run && isIdempotent(run)) await updateItem(tx.db, item, { nodeId: null });
      else if (run) await finishItem(tx, run, item, INTERRUPTED);
    }
  }

  async function claim({ db }: Tx): Promise<BulkItem[]> {
    const items = await findUnclaimed(db, Date.now(), MAX_IN_FLIGHT - inFlight.size);
    for (const item of items) await updateItem(db, item, { nodeId, dueAtMs: Date.now() + CLAIM_GRACE_MS });
    return items.map((item) => ({ ...item, nodeId }));
  }

  async function runItem(item: BulkItem): Promise<void> {
    const run = await findRun(store.db, item.runId);
    if (!run) return;
    const outcome = await runOnStation(context, run, item.stationId);
    const wasInterrupted = isStopping && outcome.code === "noAnswer" && isIdempotent(run);
    const mayReconnect = outcome.status === "offline" && (isStopping || (isDown(run.nodeId) && item.waits < MAX_WAITS));
    await store.write((tx) =>
      wasInterrupted || mayReconnect
        ? updateItem(tx.db, item, { nodeId: null, waits: item.waits + 1, dueAtMs: Date.now() + WAIT_MS })
        : finishItem(tx, run, item, outcome),
    );
  }

  async function step(): Promise<boolean> {
    if ((await findClaimed(store.db)).some(isAbandoned)) await store.write(recover);
    if (inFlight.size >= MAX_IN_FLIGHT || (await findUnclaimed(store.db, Date.now(), 1)).length === 0) return false;
    for (const item of await store.write(claim)) {
      const work = runItem(item)
        .catch((error: unknown) => logger.error({ cause: errorSummary(error) }, "a bulk run's result was not recorded"))
        .finally(() => {
          inFlight.delete(keyOf(item));
          loop.wake();
        });
      inFlight.set(keyOf(item), work);
    }
    return false;
  }

  const loop = startLoop({ name: "the bulk dispatcher", intervalMs: INTERVAL_MS, logger, step });
  return {
    wake: loop.wake,
    /** Resolves once the commands in flight have ended. Closing the chargers' sockets ends them. */
    async stop() {
      isStopping = true;
      await loop.stop();
      await Promise.all(inFlight.values());
    },
  };
}

/** Runs a bulk run's command on one station. Never throws. */
async function runOnStation(context: CommandContext, run: BulkRun, stationId: string): Promise<Outcome> {
  try {
    // Its owner may have changed since the run was made.
    const station = await findStation(context.store.db, stationId);
    if (!mayCommand(run, station?.owner)) return { status: "skipped_forbidden" };
    const command = bulkCommand(run.command);
    const target = await findTarget(context, stationId);
    const result = JSON.stringify(await command.run(target, command.input.parse(JSON.parse(run.input))));
    return { status: "sent", code: null, message: null, result: result.length > MAX_RESULT_LENGTH ? null : result };
  } catch (error) {
    if (error instanceof Problem)
      return {
        status: error.code === "stationOffline" ? "offline" : "error",
        code: error.code,
        message: error.message,
      };
    context.logger.error({ stationId, runId: run.id, cause: errorSummary(error) }, "a bulk run's command failed");
    return { status: "error", code: "internal", message: "Something went wrong on our side." };
  }
}
