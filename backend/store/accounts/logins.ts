import type { Selectable } from "kysely";
import type { Address } from "viem";
import type { Db, Tables } from "../schema.ts";

export async function insertChallenge(
  db: Db,
  challenge: Selectable<Tables["challenges"]>,
  nowMs: number,
): Promise<void> {
  await db.deleteFrom("challenges").where("expiresAtMs", "<=", nowMs).execute();
  await db.insertInto("challenges").values(challenge).execute();
}

/** True once for each challenge, and only before it expires. */
export async function takeChallenge(db: Db, nonce: string, nowMs: number): Promise<boolean> {
  const query = db.deleteFrom("challenges").where("nonce", "=", nonce).where("expiresAtMs", ">", nowMs);
  return (await query.returning("nonce").execute()).length > 0;
}

export async function insertLogin(db: Db, login: Selectable<Tables["logins"]>, nowMs: number): Promise<void> {
  await db.deleteFrom("logins").where("expiresAtMs", "<=", nowMs).execute();
  await db.insertInto("logins").values(login).execute();
}

export async function findLoginAddress(db: Db, tokenHash: string, nowMs: number): Promise<Address | undefined> {
  const query = db.selectFrom("logins").select("address").where("tokenHash", "=", tokenHash);
  return (await query.where("expiresAtMs", ">", nowMs).executeTakeFirst())?.address;
}

export async function deleteLogin(db: Db, tokenHash: string): Promise<void> {
  await db.deleteFrom("logins").where("tokenHash", "=", tokenHash).execute();
}

export async function isSessionToken(db: Db, tokenHash: string): Promise<boolean> {
  const query = db.selectFrom("sessions").select("id").where("accessHash", "=", tokenHash);
  return (await query.limit(1).executeTakeFirst()) !== undefined;
}
