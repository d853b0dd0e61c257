import type { TransactionReceipt } from "viem";
import { findReceipt } from "../../contract/transact.ts";
import { invalidateBlocksFrom } from "../../store/chain/log.ts";
import { findSentItems } from "../../store/chain/outbox.ts";
import {
  type Attempt,
  closeAttempts,
  confirmAttempts,
  findAttempt,
  insertAttempt,
} from "../../store/chain/transactions.ts";
import { guards } from "../../store/guards.ts";
import { broadcast, draftOf, signAttempt } from "./attempts.ts";
import type { RelayerContext } from "./context.ts";
import { feesToOffer, readFeeMarket } from "./fees.ts";
import { finishItems, retryItems } from "./finish.ts";

/** After this many raises, a transaction that offers the recommended fees is stuck for another reason. */
const MAX_RAISES_ABOVE_MARKET = 8;

/** The attempts of one transaction, oldest first. */
export type Batch = [Attempt, ...Attempt[]];

/** Sends a transaction again, as a node may have dropped it. Returns whether it is still pending. */
export async function resend(context: RelayerContext, batch: Batch): Promise<boolean> {
  const newest = batch.at(-1) ?? batch[0];
  const result = await broadcast(context, newest);
  if (result === "unacceptable") return replaceUnacceptable(context, batch);
  // The clock may have been set back since.
  const hasWaited = Math.abs(Date.now() - newest.signedAtMs) >= context.policy.patienceMs;
  if (result === "underpriced" || hasWaited) await raiseFees(context, batch);
  return true;
}

/** A transaction that no node accepts blocks all later nonces. Sends an earlier attempt, or queues each item alone. */
async function replaceUnacceptable(context: RelayerContext, batch: Batch): Promise<boolean> {
  for (const earlier of batch.slice(0, -1).toReversed()) {
    if ((await broadcast(context, earlier)) === "sent") return true;
  }
  const [{ batchId, nonce }] = batch;
  context.logger.warn({ nonce }, "the node refuses a transaction for its size, gas or fee");
  await context.store.write(
    async (tx) => {
      await closeAttempts(tx.db, batch);
      await retryItems(context, tx, await findSentItems(tx.db, batchId), true);
    },
    { guard: guards.relayer },
  );
  return false;
}

async function raiseFees(context: RelayerContext, batch: Batch): Promise<void> {
  const { client, store, policy } = context;
  const draft = draftOf(batch.at(-1) ?? batch[0]);
  const [market, balance] = await Promise.all([readFeeMarket(client), client.getBalance(context.oracle)]);
  const isBelowMarket =
    draft.fees.maxFee < market.recommended.maxFee || (draft.fees.tip ?? 0n) < (market.recommended.tip ?? 0n);
  const fees = feesToOffer(market, policy.feeCeilingWei, draft.fees);
  // An offer that the wallet cannot afford would be refused, and the earlier one would no longer be resent.
  if (!fees || fees.maxFee * draft.gas > balance || (!isBelowMarket && batch.length > MAX_RAISES_ABOVE_MARKET)) return;

  const attempt = await signAttempt(context, { ...draft, fees });
  await store.write(({ db }) => insertAttempt(db, attempt), { guard: guards.relayer });
  await broadcast(context, attempt);
}

/** Any attempt may be the one that was mined. */
export async function findBatchReceipt(
  { client }: RelayerContext,
  batch: Batch,
): Promise<TransactionReceipt | undefined> {
  for (const { hash } of batch.toReversed()) {
    const receipt = await findReceipt(client, hash);
    if (receipt) return receipt;
  }
  return undefined;
}

/** With no receipt, something else has taken the nonce, and the items go out again. */
export function closeBatch(context: RelayerContext, batch: Batch, receipt?: TransactionReceipt): Promise<void> {
  const [{ batchId, nonce }] = batch;
  return context.store.write(
    async (tx) => {
      const items = await findSentItems(tx.db, batchId);
      const status = receipt?.status === "success" ? "mined" : "reverted";
      const mined = receipt && { hash: receipt.transactionHash, blockNumber: Number(receipt.blockNumber) };
      await closeAttempts(tx.db, batch, mined && { ...mined, status });
      if (mined && status === "mined") {
        await finishItems(context, tx, items, { status: "done", transactionHash: mined.hash });
        await confirmAttempts(tx.db);
        // The indexer has passed its block without its events: a node that lags can return only part of a range.
        const isMissed = (await findAttempt(tx.db, mined.hash))?.status === "pending";
        if (isMissed) await invalidateBlocksFrom(tx.db, mined.blockNumber);
        return;
      }
      context.logger.warn(
        { nonce, hash: mined?.hash },
        mined ? "a transaction reverted" : "a nonce was used by another",
      );
      await retryItems(context, tx, items, mined !== undefined);
    },
    { guard: guards.relayer },
  );
}
