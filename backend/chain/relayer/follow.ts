import { type TransactionReceipt, TransactionReceiptNotFoundError } from "viem";
import { invalidateBlocksFrom } from "../../store/chain/log.ts";
import { findSentItems } from "../../store/chain/outbox.ts";
import {
  type Attempt,
  closeAttempts,
  confirmAttempts,
  findAttempt,
  insertAttempt,
} from "../../store/chain/transactions.ts";
import { broadcast, draftOf, signAttempt } from "./attempts.ts";
import type { RelayerContext } from "./context.ts";
import { offer, readMarket } from "./fees.ts";
import { finishItems, retryItems } from "./finish.ts";

/** After this many, a transaction that offers the going rate is stuck for another cause than its price. */
const MAX_BLIND_RAISES = 8;

/** The attempts of one transaction, oldest first. */
export type Batch = [Attempt, ...Attempt[]];

/** Sends a transaction again, as a node may have dropped it. Returns whether it is still under way. */
export async function urge(context: RelayerContext, batch: Batch): Promise<boolean> {
  const newest = batch.at(-1) ?? batch[0];
  const reception = await broadcast(context, newest);
  if (reception === "unfit") return fallBack(context, batch);
  const hasWaited = Date.now() - newest.signedAtMs >= context.policy.patienceMs;
  if (reception === "underpriced" || hasWaited) await offerMore(context, batch);
  return true;
}

/** Nothing later is mined while a nonce is held by what no node takes. Its items go out anew, each alone. */
async function fallBack(context: RelayerContext, batch: Batch): Promise<boolean> {
  for (const earlier of batch.slice(0, -1).toReversed()) {
    if ((await broadcast(context, earlier)) === "sent") return true;
  }
  const [{ batchId, nonce }] = batch;
  context.logger.warn({ nonce }, "the node refuses a transaction for its size, gas or fee");
  await context.store.write(async (tx) => {
    await closeAttempts(tx.db, batch);
    await retryItems(context, tx, await findSentItems(tx.db, batchId), true);
  });
  return false;
}

async function offerMore(context: RelayerContext, batch: Batch): Promise<void> {
  const { client, store, policy } = context;
  const draft = draftOf(batch.at(-1) ?? batch[0]);
  const [market, balance] = await Promise.all([readMarket(client), client.getBalance(context.oracle)]);
  const isBehind = draft.fees.most < market.going.most || (draft.fees.tip ?? 0n) < (market.going.tip ?? 0n);
  const fees = offer(market, policy.feeCeilingWei, draft.fees);
  // An offer that the wallet cannot cover would be refused, and would hide the one that it can.
  if (!fees || fees.most * draft.gas > balance || (!isBehind && batch.length > MAX_BLIND_RAISES)) return;

  const attempt = await signAttempt(context, { ...draft, fees });
  await store.write(({ db }) => insertAttempt(db, attempt));
  await broadcast(context, attempt);
}

/** Any attempt may be the one that was mined. */
export async function findReceipt({ client }: RelayerContext, batch: Batch): Promise<TransactionReceipt | undefined> {
  for (const { hash } of batch.toReversed()) {
    try {
      return await client.getTransactionReceipt({ hash });
    } catch (error) {
      if (!(error instanceof TransactionReceiptNotFoundError)) throw error;
    }
  }
  return undefined;
}

/** With no receipt, something else has taken the nonce, and the items go out again. */
export function closeBatch(context: RelayerContext, batch: Batch, receipt?: TransactionReceipt): Promise<void> {
  const [{ batchId, nonce }] = batch;
  return context.store.write(async (tx) => {
    const items = await findSentItems(tx.db, batchId);
    const status = receipt?.status === "success" ? "mined" : "reverted";
    const mined = receipt && { hash: receipt.transactionHash, blockNumber: Number(receipt.blockNumber) };
    await closeAttempts(tx.db, batch, mined && { ...mined, status });
    if (mined && status === "mined") {
      await finishItems(context, tx, items, { status: "done", transactionHash: mined.hash });
      await confirmAttempts(tx.db);
      // The index has passed its block and lacks its events. A node that lags can answer for a range with a part of it.
      const isMissed = (await findAttempt(tx.db, mined.hash))?.status === "pending";
      if (isMissed) await invalidateBlocksFrom(tx.db, mined.blockNumber);
      return;
    }
    context.logger.warn({ nonce, hash: mined?.hash }, mined ? "a transaction reverted" : "a nonce was used by another");
    await retryItems(context, tx, items, mined !== undefined);
  });
}
