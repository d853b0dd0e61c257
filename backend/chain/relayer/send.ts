import { type Call, encodeCalls, gasReserve, isBatched } from "../../contract/calls.ts";
import { readRevert } from "../../contract/revert.ts";
import { findWaitingItems, type OutboxItem, updateOutboxItems } from "../../store/outbox.ts";
import { type Attempt, insertAttempt } from "../../store/transactions.ts";
import { broadcast, signAttempt } from "./attempts.ts";
import type { RelayerContext } from "./context.ts";
import { finishItems } from "./finish.ts";

const MAX_IN_FLIGHT = 8;
const MAX_BATCH_ITEMS = 50;
/** With the estimate this stays under 16,777,216, the most that some chains allow one transaction. */
const MAX_BATCH_RESERVE = 4_500_000n;
const LOOKAHEAD_ITEMS = 4 * MAX_BATCH_ITEMS;

/**
 * Sends the most urgent item, with all that can share its transaction, and returns whether there was one.
 * Nothing waits for a batch to fill: items gather while the one before is being mined.
 */
export async function sendNext(context: RelayerContext, inFlight: Attempt[], minedCount: number): Promise<boolean> {
  const { client, store, deployment, oracle } = context;
  if (new Set(inFlight.map(({ nonce }) => nonce)).size >= MAX_IN_FLIGHT) return false;
  const busyKinds = inFlight.map(({ kind }) => kind).filter(isBatched);
  const items = takeBatch(await findWaitingItems(store.db, busyKinds, LOOKAHEAD_ITEMS));
  const [call, ...others] = items.map((item) => item.call);
  if (!call) return false;

  const calls: [Call, ...Call[]] = [call, ...others];
  const data = encodeCalls(calls);
  let estimate: bigint;
  try {
    estimate = await client.estimateGas({ account: oracle.address, to: deployment.contract, data, prepare: false });
  } catch (error) {
    const revert = readRevert(error);
    if (!revert) throw error;
    // The items are sound, and another key will have to send them.
    if (revert.name === "NotOracle") throw new Error(`${oracle.address} is no longer the contract's oracle`);
    await store.write((tx) => finishItems(context, tx, items, { status: "failed", error: revert.explanation }));
    return true;
  }

  const gas = calls.reduce((sum, each) => sum + gasReserve(each), estimate);
  const nonce = firstFreeNonce(inFlight, minedCount);
  const attempt = await signAttempt(context, { kind: call.kind, nonce, data, gas });
  await store.write(async ({ db }) => {
    await insertAttempt(db, attempt);
    const ids = items.map(({ id }) => id);
    await updateOutboxItems(db, ids, { status: "sent", nonce });
  });
  await broadcast(context, attempt);
  return true;
}

/** An item whose transaction has reverted goes alone, so that it cannot take others with it again. */
function takeBatch([head, ...rest]: OutboxItem[]): OutboxItem[] {
  if (!head) return [];
  const batch = [head];
  if (!isBatched(head.call.kind) || head.reverts > 0) return batch;

  let reserve = gasReserve(head.call);
  for (const item of rest.filter(({ call, reverts }) => call.kind === head.call.kind && reverts === 0)) {
    reserve += gasReserve(item.call);
    if (batch.length === MAX_BATCH_ITEMS || reserve > MAX_BATCH_RESERVE) break;
    batch.push(item);
  }
  return batch;
}

/** The lowest, so that a gap left by a reorganisation is filled. */
function firstFreeNonce(inFlight: Attempt[], minedCount: number): number {
  const taken = new Set(inFlight.map(({ nonce }) => nonce));
  let nonce = minedCount;
  while (taken.has(nonce)) nonce += 1;
  return nonce;
}
