import { type Loop, startLoop } from "../../platform/loop.ts";
import { type Attempt, findBatchesFrom, findPendingAttempts } from "../../store/chain/transactions.ts";
import type { RelayerContext } from "./context.ts";
import { type Batch, closeBatch, findBatchReceipt, resend } from "./follow.ts";
import { IDLE_POLLS_PER_GAS_CHECK, updateGasStatus } from "./gas-status.ts";
import { findDueItems, sendNext } from "./send.ts";

/** On a chain that mines at once, a transaction is in a block well before the next regular poll. */
const QUICK_POLLS_MS = [15, 60, 250];
const GAS_CHECK_EVERY_STEPS = 10;
const MAX_GAS_CHECK_INTERVAL_MS = 30_000;

export interface Relayer extends Loop {
  /** Brings the next check of the oracle's gas and role forward. */
  checkGasSoon(): void;
}

/** Sends the outbox to the contract. All its state is on disk, so it resumes after any stop. */
export function startRelayer(context: RelayerContext, intervalMs: number, mayRun?: () => boolean): Relayer {
  const { client, store, oracle, logger, policy, idlePollMs = 0 } = context;
  /** By batch: since when its nonce has been used with no receipt. A node can count a transaction before it serves that. */
  let noReceiptSinceMs = new Map<string, number>();
  const gasCheckMs = Math.min(GAS_CHECK_EVERY_STEPS * intervalMs, MAX_GAS_CHECK_INTERVAL_MS);
  let gasCheck = { atMs: -Infinity, pauseMs: 0 };
  /** Since when a transaction that we recorded as mined has been missing from the chain. */
  let missingSinceMs: number | undefined;

  /** Closes what has been mined, and returns the rest. */
  async function closeMined(pending: Attempt[], minedCount: number): Promise<Batch[]> {
    const unmined: Batch[] = [];
    const stillNoReceipt = new Map<string, number>();
    for (const batch of Map.groupBy(pending, ({ batchId }) => batchId).values() as Iterable<Batch>) {
      const [{ batchId, sender, nonce }] = batch;
      if (sender === oracle.address && nonce >= minedCount) {
        unmined.push(batch);
        continue;
      }
      const receipt = await findBatchReceipt(context, batch);
      const sinceMs = noReceiptSinceMs.get(batchId) ?? performance.now();
      if (receipt || performance.now() - sinceMs >= policy.patienceMs) await closeBatch(context, batch, receipt);
      else stillNoReceipt.set(batchId, sinceMs);
      if (receipt) context.onMined();
    }
    noReceiptSinceMs = stillNoReceipt;
    return unmined;
  }

  /**
   * After a reorganisation, the indexer makes the lost transactions pending again. Anything sent earlier would take their
   * nonce and overtake them: a settlement could come before its start, or before the top-up that pays for it.
   */
  async function awaitsIndexer(inFlight: Attempt[], minedCount: number): Promise<boolean> {
    const batchIds = await findBatchesFrom(store.db, oracle.address, minedCount);
    const isMissing = batchIds.some((id) => !inFlight.some(({ batchId }) => batchId === id));
    missingSinceMs = isMissing ? (missingSinceMs ?? performance.now()) : undefined;
    return missingSinceMs !== undefined && performance.now() - missingSinceMs < policy.patienceMs;
  }

  function checkGasSoon(): void {
    gasCheck.pauseMs = Math.min(gasCheck.pauseMs, gasCheckMs);
  }

  async function checkGasIfDue(): Promise<void> {
    if (performance.now() < gasCheck.atMs + gasCheck.pauseMs) return;
    const state = await updateGasStatus(context);
    // While new work is refused, the end of that must be seen soon.
    const idlePolls = state === "ok" || state === "low" ? IDLE_POLLS_PER_GAS_CHECK : 2;
    gasCheck = { atMs: performance.now(), pauseMs: Math.max(gasCheckMs, idlePolls * idlePollMs) };
  }

  async function step(): Promise<boolean> {
    await checkGasIfDue();
    const pending = await findPendingAttempts(store.db);
    if (pending.length === 0 && (await findDueItems(context, [])).length === 0) return false;
    checkGasSoon();
    const minedCount = await client.getTransactionCount({ address: oracle.address, blockTag: "latest" });
    const unmined = await closeMined(pending, minedCount);

    // One transaction that a node will not take must not keep the gap before it from being filled.
    const failures: unknown[] = [];
    const inFlight: Attempt[] = [];
    for (const batch of unmined) {
      const isPending = await resend(context, batch).catch((error: unknown) => {
        failures.push(error);
        return true;
      });
      if (isPending) inFlight.push(batch.at(-1) ?? batch[0]);
    }

    const hasAdvanced = !(await awaitsIndexer(inFlight, minedCount)) && (await sendNext(context, inFlight, minedCount));
    // A relayer with no interval runs only on demand.
    if (hasAdvanced && intervalMs < Infinity)
      for (const delayMs of QUICK_POLLS_MS) setTimeout(loop.wake, delayMs).unref();
    context.onProgress?.();
    if (failures.length > 0) throw failures[0];
    return hasAdvanced;
  }

  const loop = startLoop({ name: "the relayer", intervalMs, logger, mayRun, step });
  return { ...loop, checkGasSoon };
}
