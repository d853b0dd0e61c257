import type { Selectable, SelectQueryBuilder } from "kysely";
import type { Address } from "viem";
import type { Db, Tables } from "../schema.ts";
import { type Page, type PageRequest, readPage } from "../sql/paging.ts";

export type ApiToken = Selectable<Tables["apiTokens"]>;

function usable(db: Db, nowMs: number): SelectQueryBuilder<Tables, "apiTokens", ApiToken> {
  return db
    .selectFrom("apiTokens")
    .selectAll()
    .where("revokedAtMs", "is", null)
    .where((where) => where("expiresAtMs", "is", null).or("expiresAtMs", ">", nowMs));
}

export function findUsableToken(db: Db, tokenHash: string, nowMs: number): Promise<ApiToken | undefined> {
  return usable(db, nowMs).where("tokenHash", "=", tokenHash).executeTakeFirst();
}

export async function countUsableTokens(db: Db, address: Address, nowMs: number): Promise<number> {
  return (await usable(db, nowMs).where("address", "=", address).execute()).length;
}

export function findToken(db: Db, address: Address, id: string): Promise<ApiToken | undefined> {
  return db.selectFrom("apiTokens").selectAll().where("address", "=", address).where("id", "=", id).executeTakeFirst();
}

/** The newest first, and those that were revoked last. */
export function listTokens(db: Db, address: Address, page: PageRequest): Promise<Page<ApiToken>> {
  const ofWallet = db.selectFrom("apiTokens").selectAll().where("address", "=", address);
  const ordered = ofWallet.orderBy((row) => row("revokedAtMs", "is not", null)).orderBy("createdAtMs", "desc");
  return readPage(ordered.orderBy("id"), page);
}

export async function insertToken(db: Db, token: ApiToken): Promise<void> {
  await db.insertInto("apiTokens").values(token).execute();
}

export async function updateToken(db: Db, id: string, changes: Partial<ApiToken>): Promise<void> {
  await db.updateTable("apiTokens").set(changes).where("id", "=", id).execute();
}
