import { parseTransaction, type TransactionReceipt, TransactionReceiptNotFoundError } from "viem";
import { findSentItems, updateOutboxItems } from "../../store/outbox.ts";
import { type Attempt, closeAttempts, insertAttempt } from "../../store/transactions.ts";
import { broadcast, signAttempt } from "./attempts.ts";
import type { RelayerContext } from "./context.ts";
import { finishItems } from "./finish.ts";

/** How long a transaction may wait before it is priced again. */
const OUTBID_AFTER_MS = 45_000;
const MAX_ATTEMPTS = 12;
/** A node can count a transaction before it serves the receipt. */
const RECEIPT_LAG_MS = 30_000;
const MAX_REVERTS = 3;

/** Looks after the attempts at one nonce. Returns true once they are over, one way or another. */
export async function followAttempts(
  context: RelayerContext,
  attempts: Attempt[],
  minedCount: number,
): Promise<boolean> {
  const newest = attempts.at(-1);
  if (!newest) return true;
  const ageMs = Date.now() - newest.signedAtMs;
  const isOurs = newest.sender === context.oracle.address;

  if (isOurs && newest.nonce >= minedCount) {
    const isStuck = ageMs >= OUTBID_AFTER_MS && attempts.length < MAX_ATTEMPTS;
    await broadcast(context, newest);
    if (isStuck) await broadcast(context, await outbid(context, newest));
    return false;
  }

  const receipt = await findReceipt(context, attempts);
  if (!receipt && isOurs && ageMs < RECEIPT_LAG_MS) return false;
  await record(context, attempts, newest.nonce, receipt);
  context.onMined();
  return true;
}

async function outbid(context: RelayerContext, stuck: Attempt): Promise<Attempt> {
  const { data = "0x", gas = 0n } = parseTransaction(stuck.raw);
  const attempt = await signAttempt(context, { kind: stuck.kind, nonce: stuck.nonce, data, gas }, stuck);
  await context.store.write(({ db }) => insertAttempt(db, attempt));
  return attempt;
}

/** Any attempt may be the one that was mined. */
async function findReceipt({ client }: RelayerContext, attempts: Attempt[]): Promise<TransactionReceipt | undefined> {
  for (const { hash } of attempts.toReversed()) {
    try {
      return await client.getTransactionReceipt({ hash });
    } catch (error) {
      if (!(error instanceof TransactionReceiptNotFoundError)) throw error;
    }
  }
  return undefined;
}

/** With no receipt, something else has taken the nonce, and the items go out again. */
function record(
  context: RelayerContext,
  attempts: Attempt[],
  nonce: number,
  receipt?: TransactionReceipt,
): Promise<void> {
  return context.store.write(async (tx) => {
    const items = await findSentItems(tx.db, nonce);
    const status = receipt?.status === "success" ? "mined" : "reverted";
    const mined = receipt && { hash: receipt.transactionHash, blockNumber: Number(receipt.blockNumber) };
    await closeAttempts(tx.db, attempts, mined && { ...mined, status });
    if (mined && status === "mined")
      return finishItems(context, tx, items, { status: "done", transactionHash: mined.hash });

    context.logger.warn({ nonce, hash: mined?.hash }, mined ? "a transaction reverted" : "a nonce was used by another");
    for (const item of items) {
      const reverts = item.reverts + (mined ? 1 : 0);
      if (reverts < MAX_REVERTS) await updateOutboxItems(tx.db, [item.id], { status: "waiting", nonce: null, reverts });
      else await finishItems(context, tx, [item], { status: "failed", error: "its transaction keeps reverting" });
    }
  });
}
