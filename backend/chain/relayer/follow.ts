import { type TransactionReceipt, TransactionReceiptNotFoundError } from "viem";
import { findSentItems } from "../../store/outbox.ts";
import { type Attempt, closeAttempts, confirmAttempts, insertAttempt } from "../../store/transactions.ts";
import { broadcast, draftOf, signAttempt } from "./attempts.ts";
import type { RelayerContext } from "./context.ts";
import { offer, readMarket } from "./fees.ts";
import { finishItems, retryItems } from "./finish.ts";

/** After this many, a transaction that offers the going rate is stuck for another cause than its price. */
const MAX_BLIND_RAISES = 8;

/** The attempts of one transaction, oldest first. */
export type Batch = [Attempt, ...Attempt[]];

/** Sends a transaction again, as a node may have dropped it, and offers more if it is underpriced or has waited long. */
export async function urge(context: RelayerContext, batch: Batch): Promise<void> {
  const { client, store, policy } = context;
  const newest = batch.at(-1) ?? batch[0];
  const isRefused = (await broadcast(context, newest)) === "underpriced";
  if (!isRefused && Date.now() - newest.signedAtMs < policy.patienceMs) return;

  const draft = draftOf(newest);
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
      return confirmAttempts(tx.db);
    }
    context.logger.warn({ nonce, hash: mined?.hash }, mined ? "a transaction reverted" : "a nonce was used by another");
    await retryItems(context, tx, items, mined !== undefined);
  });
}
