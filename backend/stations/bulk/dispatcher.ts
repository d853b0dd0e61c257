import { errorSummary } from "../../platform/error-summary.ts";
import { startLoop } from "../../platform/loop.ts";
import {
  type BulkItem,
  type BulkRun,
  completeIfDone,
  findClaimed,
  findRun,
  findUnclaimed,
  updateItem,
} from "../../store/stations/bulk-runs.ts";
import type { Tx } from "../../store/store.ts";
import type { CommandContext } from "../commands/command.ts";
import { announceRun, BULK_COMMANDS } from "./create-run.ts";
import { type Outcome, perform } from "./perform.ts";

/*
 * Each node claims items on disk before it sends their commands. So a claim that its node did not live to settle marks
 * exactly the commands that may have been sent. Due times here are wall time.
 */

/** On each node. */
export const MAX_IN_FLIGHT = 32;
const INTERVAL_MS = 1000;
/** The others take a moment to learn of a node that has just joined. */
const CLAIM_GRACE_MS = 3000;
/** When a run has outlived its node, a charger gets this many pauses in which to connect again. */
const MAX_WAITS = 30;
const WAIT_MS = 2000;

const INTERRUPTED: Outcome = {
  status: "error",
  code: "interrupted",
  message: "The server stopped while it was sending this. The charger may have obeyed, so it was not sent again.",
};

export interface Dispatcher {
  wake(): void;
  /** Resolves once the commands in flight have ended, which closing the chargers' sockets brings about. */
  stop(): Promise<void>;
}

export function startDispatcher(context: CommandContext, cluster: { liveNodes(): string[] }): Dispatcher {
  const { store, clock, logger, nodeId } = context;
  const inFlight = new Map<string, Promise<void>>();
  let isStopping = false;

  const nameOf = ({ runId, position }: BulkItem): string => `${runId} ${position}`;
  const hasGone = (node: string | null): boolean => {
    const live = cluster.liveNodes();
    return live.length > 0 && !live.includes(node ?? "");
  };
  const isAbandoned = (item: BulkItem): boolean =>
    item.dueAtMs <= Date.now() && (item.nodeId === nodeId ? !inFlight.has(nameOf(item)) : hasGone(item.nodeId));
  const isIdempotent = (run: BulkRun): boolean => BULK_COMMANDS.some((it) => it.name === run.command && it.idempotent);

  async function conclude(tx: Tx, run: BulkRun, item: BulkItem, outcome: Outcome): Promise<void> {
    await updateItem(tx.db, item, { ...outcome, executedAtMs: clock.nowMs() });
    await completeIfDone(tx.db, run.id, clock.nowMs());
    announceRun(context, tx, run);
  }

  async function recover(tx: Tx): Promise<void> {
    for (const item of (await findClaimed(tx.db)).filter(isAbandoned)) {
      const run = await findRun(tx.db, item.runId);
      if (run && isIdempotent(run)) await updateItem(tx.db, item, { nodeId: null });
      else if (run) await conclude(tx, run, item, INTERRUPTED);
    }
  }

  async function claim({ db }: Tx): Promise<BulkItem[]> {
    const items = await findUnclaimed(db, Date.now(), MAX_IN_FLIGHT - inFlight.size);
    for (const item of items) await updateItem(db, item, { nodeId, dueAtMs: Date.now() + CLAIM_GRACE_MS });
    return items.map((item) => ({ ...item, nodeId }));
  }

  async function carryOut(item: BulkItem): Promise<void> {
    const run = await findRun(store.db, item.runId);
    if (!run) return;
    const outcome = await perform(context, run, item.stationId);
    const isCutShort = isStopping && outcome.code === "noAnswer" && isIdempotent(run);
    const mayReturn = outcome.status === "offline" && (isStopping || (hasGone(run.nodeId) && item.waits < MAX_WAITS));
    await store.write((tx) =>
      isCutShort || mayReturn
        ? updateItem(tx.db, item, { nodeId: null, waits: item.waits + 1, dueAtMs: Date.now() + WAIT_MS })
        : conclude(tx, run, item, outcome),
    );
  }

  async function step(): Promise<boolean> {
    if ((await findClaimed(store.db)).some(isAbandoned)) await store.write(recover);
    if (inFlight.size >= MAX_IN_FLIGHT || (await findUnclaimed(store.db, Date.now(), 1)).length === 0) return false;
    for (const item of await store.write(claim)) {
      const work = carryOut(item)
        .catch((error: unknown) => logger.error({ cause: errorSummary(error) }, "a bulk run's result was not recorded"))
        .finally(() => {
          inFlight.delete(nameOf(item));
          loop.wake();
        });
      inFlight.set(nameOf(item), work);
    }
    return false;
  }

  const loop = startLoop({ name: "the bulk dispatcher", intervalMs: INTERVAL_MS, logger, step });
  return {
    wake: loop.wake,
    async stop() {
      isStopping = true;
      await loop.stop();
      await Promise.all(inFlight.values());
    },
  };
}
