import type { Selectable } from "kysely";
import type { Address, Hex } from "viem";
import type { Db, Tables } from "../schema.ts";

export type Attempt = Selectable<Tables["transactions"]>;

/** The kind of a transaction that only uses up a nonce. */
export const FILLER = "filler";
/** These do not call the contract. */
const WITHOUT_EVENTS = [FILLER, "createWallet", "buy", "cashOut"];

export async function insertAttempt(db: Db, attempt: Attempt): Promise<void> {
  await db
    .insertInto("transactions")
    .values(attempt)
    .onConflict((conflict) => conflict.column("hash").doUpdateSet(attempt))
    .execute();
}

/** By nonce, and the oldest attempt of each first. */
export function findPendingAttempts(db: Db): Promise<Attempt[]> {
  const query = db.selectFrom("transactions").selectAll().where("status", "=", "pending");
  return query.orderBy("nonce").orderBy("signedAtMs").execute();
}

export async function isNoncePending(db: Db, { sender, nonce }: Pick<Attempt, "sender" | "nonce">): Promise<boolean> {
  const query = db.selectFrom("transactions").select("batchId").where("status", "=", "pending");
  return (await query.where("nonce", "=", nonce).where("sender", "=", sender).executeTakeFirst()) !== undefined;
}

/** The batches that have, or are waiting to have, this nonce or a later one. */
export async function findBatchesFrom(db: Db, sender: Address, nonce: number): Promise<string[]> {
  const query = db.selectFrom("transactions").select("batchId").where("status", "in", ["pending", "mined", "indexed"]);
  return (await query.where("nonce", ">=", nonce).where("sender", "=", sender).execute()).map(({ batchId }) => batchId);
}

export async function closeAttempts(
  db: Db,
  attempts: Attempt[],
  winner?: { hash: Hex; status: "mined" | "reverted"; blockNumber: number },
): Promise<void> {
  const hashes = attempts.map(({ hash }) => hash);
  await db.updateTable("transactions").set({ status: "replaced" }).where("hash", "in", hashes).execute();
  if (!winner) return;
  await db.updateTable("transactions").set(winner).where("hash", "=", winner.hash).execute();
}

/** Whether a transaction of ours is on its way to a block, or to the index. */
export async function hasUnindexedAttempt(db: Db): Promise<boolean> {
  const query = db.selectFrom("transactions").select("hash").where("status", "in", ["pending", "mined"]);
  return (await query.limit(1).executeTakeFirst()) !== undefined;
}

/** The attempts that have a receipt, but no indexed event yet. */
export function selectUnindexedAttempts(db: Db) {
  return db.selectFrom("transactions").where("status", "=", "mined");
}

/** The mined attempts up to this block that no event of the contract will confirm. */
export function findAttemptsWithoutEvents(db: Db, lastBlock: number): Promise<Attempt[]> {
  const query = selectUnindexedAttempts(db).selectAll().where("kind", "in", WITHOUT_EVENTS);
  return query.where("blockNumber", "<=", lastBlock).execute();
}

/**
 * Compares receipts with the index. A block can be replaced before the indexer reaches it, and then only the
 * absence of its events shows that a transaction was lost.
 * @param lost Those of the transactions with no events whose receipt has gone.
 */
export async function confirmAttempts(db: Db, lost: Hex[] = []): Promise<void> {
  const cursor = db.selectFrom("blocks").select((select) => select.fn.max("number").as("number"));
  for (const attempt of await selectUnindexedAttempts(db).selectAll().where("blockNumber", "<=", cursor).execute()) {
    const { hash, blockNumber, kind } = attempt;
    const events = db.selectFrom("events").select("name").where("blockNumber", "=", blockNumber);
    const isIndexed = WITHOUT_EVENTS.includes(kind)
      ? !lost.includes(hash)
      : await events.where("transactionHash", "=", hash).limit(1).executeTakeFirst();
    if (isIndexed) await db.updateTable("transactions").set({ status: "indexed" }).where("hash", "=", hash).execute();
    else await reopenAttempt(db, attempt);
  }
}

/** After a reorganisation: what was mined after this block becomes pending again. */
export async function reopenAttemptsAfter(db: Db, blockNumber: number): Promise<void> {
  const lost = await db.selectFrom("transactions").selectAll().where("blockNumber", ">", blockNumber).execute();
  for (const attempt of lost) await reopenAttempt(db, attempt);
}

/** Any attempt of its batch may be the one that is mined this time. */
async function reopenAttempt(db: Db, { batchId }: Attempt): Promise<void> {
  const pending = { status: "pending", blockNumber: null } as const;
  await db.updateTable("transactions").set(pending).where("batchId", "=", batchId).execute();
  const items = db.updateTable("outbox").set({ status: "sent", transactionHash: null });
  await items.where("batchId", "=", batchId).where("status", "=", "done").execute();
}

export function findAttempt(db: Db, hash: Hex): Promise<Attempt | undefined> {
  return db.selectFrom("transactions").selectAll().where("hash", "=", hash).executeTakeFirst();
}
