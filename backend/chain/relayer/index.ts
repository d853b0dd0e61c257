import { type Loop, startLoop } from "../../platform/loop.ts";
import { countUnfinishedItems } from "../../store/chain/outbox.ts";
import { type Attempt, findBatchesFrom, findPendingAttempts } from "../../store/chain/transactions.ts";
import type { RelayerContext } from "./context.ts";
import { type Batch, closeBatch, findReceipt, urge } from "./follow.ts";
import { renewGasOutlook } from "./gas-outlook.ts";
import { sendNext } from "./send.ts";

/** On a chain that mines at once, a transaction is in a block well before the next regular look. */
const QUICK_LOOKS_MS = [15, 60, 250];
const OUTLOOK_EVERY_STEPS = 10;
const OUTLOOK_AT_LEAST_EVERY_MS = 30_000;

/** Sends the outbox to the contract. All that it knows is on disk, so it goes on after any stop. */
export function startRelayer(context: RelayerContext, intervalMs: number, mayRun?: () => boolean): Loop {
  const { client, store, oracle, logger, policy } = context;
  /** By batch: since when its nonce has been used with no receipt. A node can count a transaction before it serves that. */
  let unexplained = new Map<string, number>();
  let outlookDueMs = 0;
  /** Since when the chain has lacked a transaction that we hold to be mined. */
  let lackingSinceMs: number | undefined;

  /** Closes what has been mined, and returns the rest. */
  async function collect(pending: Attempt[], minedCount: number): Promise<Batch[]> {
    const unmined: Batch[] = [];
    const stillUnexplained = new Map<string, number>();
    for (const batch of Map.groupBy(pending, ({ batchId }) => batchId).values() as Iterable<Batch>) {
      const [{ batchId, sender, nonce }] = batch;
      if (sender === oracle.address && nonce >= minedCount) {
        unmined.push(batch);
        continue;
      }
      const receipt = await findReceipt(context, batch);
      const sinceMs = unexplained.get(batchId) ?? Date.now();
      if (receipt || Date.now() - sinceMs >= policy.patienceMs) await closeBatch(context, batch, receipt);
      else stillUnexplained.set(batchId, sinceMs);
      if (receipt) context.onMined();
    }
    unexplained = stillUnexplained;
    return unmined;
  }

  /**
   * After a reorganisation, the indexer puts what was lost under way again. Anything sent before that would take its
   * nonce and overtake it: a settlement its own start, or the top-up that pays for it.
   */
  async function awaitsIndexer(inFlight: Attempt[], minedCount: number): Promise<boolean> {
    const batchIds = await findBatchesFrom(store.db, oracle.address, minedCount);
    const isLacking = batchIds.some((id) => !inFlight.some(({ batchId }) => batchId === id));
    lackingSinceMs = isLacking ? (lackingSinceMs ?? Date.now()) : undefined;
    return lackingSinceMs !== undefined && Date.now() - lackingSinceMs < policy.patienceMs;
  }

  async function step(): Promise<boolean> {
    if (Date.now() >= outlookDueMs) {
      await renewGasOutlook(context);
      outlookDueMs = Date.now() + Math.min(OUTLOOK_EVERY_STEPS * intervalMs, OUTLOOK_AT_LEAST_EVERY_MS);
    }
    const pending = await findPendingAttempts(store.db);
    if (pending.length === 0 && (await countUnfinishedItems(store.db)) === 0) return false;
    const minedCount = await client.getTransactionCount({ address: oracle.address, blockTag: "latest" });
    const unmined = await collect(pending, minedCount);

    // One transaction that a node will not take must not keep the gap before it from being filled.
    const failures: unknown[] = [];
    const inFlight: Attempt[] = [];
    for (const batch of unmined) {
      const isUnderWay = await urge(context, batch).catch((error: unknown) => {
        failures.push(error);
        return true;
      });
      if (isUnderWay) inFlight.push(batch.at(-1) ?? batch[0]);
    }

    const hasMoved = !(await awaitsIndexer(inFlight, minedCount)) && (await sendNext(context, inFlight, minedCount));
    if (hasMoved) for (const delayMs of QUICK_LOOKS_MS) setTimeout(loop.wake, delayMs).unref();
    context.onProgress?.();
    if (failures.length > 0) throw failures[0];
    return hasMoved;
  }

  const loop = startLoop({ name: "the relayer", intervalMs, logger, mayRun, step });
  return loop;
}
