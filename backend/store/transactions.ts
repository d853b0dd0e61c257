import type { Selectable } from "kysely";
import type { Hex } from "viem";
import type { Db, Tables } from "./schema.ts";

export type Attempt = Selectable<Tables["transactions"]>;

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

export async function closeAttempts(
  db: Db,
  attempts: Attempt[],
  winner?: { hash: Hex; status: "mined" | "reverted"; blockNumber: number },
): Promise<void> {
  const hashes = attempts.map(({ hash }) => hash);
  await db.updateTable("transactions").set({ status: "replaced" }).where("hash", "in", hashes).execute();
  if (winner) await db.updateTable("transactions").set(winner).where("hash", "=", winner.hash).execute();
}

/** After a reorganisation: what was mined after this block is under way again, and so are its items. */
export async function reopenAttemptsAfter(db: Db, blockNumber: number): Promise<void> {
  const lost = await db
    .selectFrom("transactions")
    .select(["hash", "nonce"])
    .where("blockNumber", ">", blockNumber)
    .execute();
  for (const { hash, nonce } of lost) {
    await db
      .updateTable("transactions")
      .set({ status: "pending", blockNumber: null })
      .where("hash", "=", hash)
      .execute();
    await db
      .updateTable("outbox")
      .set({ status: "sent", transactionHash: null })
      .where("nonce", "=", nonce)
      .where("transactionHash", "=", hash)
      .execute();
  }
}

export function findAttempt(db: Db, hash: Hex): Promise<Attempt | undefined> {
  return db.selectFrom("transactions").selectAll().where("hash", "=", hash).executeTakeFirst();
}
