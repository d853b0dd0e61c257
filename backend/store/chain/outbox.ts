import { randomUUIDv7 } from "node:crypto";
import type { Selectable, Updateable } from "kysely";
import type { Address } from "viem";
import type { RelayedCall } from "../../contract/calls.ts";
import type { Db, Tables } from "../schema.ts";
import { fromJson, toJson } from "../sql/json.ts";
import { selectUnindexedAttempts } from "./transactions.ts";

type Row = Selectable<Tables["outbox"]>;

/** Something that the oracle's key must send to the contract. */
export type OutboxItem = Omit<Row, "kind" | "args"> & { call: RelayedCall };

export interface NewOutboxItem {
  call: RelayedCall;
  sessionId?: string;
  account?: Address;
  urgentAtMs: number;
  createdAtMs: number;
}

function toItem({ kind, args, ...row }: Row): OutboxItem {
  return { ...row, call: { ...fromJson<object>(args), kind } as RelayedCall };
}

export async function insertOutboxItem(db: Db, { call, ...item }: NewOutboxItem): Promise<string> {
  const { kind, ...args } = call;
  const id = randomUUIDv7();
  await db
    .insertInto("outbox")
    .values({ ...item, id, kind, args: toJson(args), status: "waiting", reverts: 0 })
    .execute();
  return id;
}

export async function updateOutboxItems(db: Db, ids: string[], changes: Updateable<Tables["outbox"]>): Promise<void> {
  if (ids.length > 0) await db.updateTable("outbox").set(changes).where("id", "in", ids).execute();
}

/** Does nothing once the item has been sent. */
export async function replaceWaitingCall(db: Db, id: string, { kind, ...args }: RelayedCall): Promise<void> {
  await db
    .updateTable("outbox")
    .set({ kind, args: toJson(args) })
    .where("id", "=", id)
    .where("status", "=", "waiting")
    .execute();
}

export async function findOutboxItem(db: Db, id: string): Promise<OutboxItem | undefined> {
  const row = await db.selectFrom("outbox").selectAll().where("id", "=", id).executeTakeFirst();
  return row && toItem(row);
}

/** The most urgent first. */
export async function findWaitingItems(db: Db, limit: number): Promise<OutboxItem[]> {
  const query = db.selectFrom("outbox").selectAll().where("status", "=", "waiting");
  return (await query.orderBy("urgentAtMs").limit(limit).execute()).map(toItem);
}

export async function findSentItems(db: Db, batchId: string): Promise<OutboxItem[]> {
  const query = db.selectFrom("outbox").selectAll().where("batchId", "=", batchId).where("status", "=", "sent");
  return (await query.execute()).map(toItem);
}

/** Whether each still waits: since it was read, it may have been cancelled, or sent by another node. */
export async function areWaiting(db: Db, ids: string[]): Promise<boolean> {
  const query = db.selectFrom("outbox").select("id").where("id", "in", ids).where("status", "=", "waiting");
  return (await query.execute()).length === ids.length;
}

/** The oldest first. */
export async function findSessionItems(db: Db, sessionId: string): Promise<OutboxItem[]> {
  return (
    await db.selectFrom("outbox").selectAll().where("sessionId", "=", sessionId).orderBy("createdAtMs").execute()
  ).map(toItem);
}

export async function findAccountItems(
  db: Db,
  account: Address,
  kind: RelayedCall["kind"],
  sinceMs: number,
): Promise<OutboxItem[]> {
  const query = db.selectFrom("outbox").selectAll().where("account", "=", account).where("kind", "=", kind);
  return (await query.where("createdAtMs", ">=", sinceMs).orderBy("createdAtMs").execute()).map(toItem);
}

/** The most urgent first. */
export async function findUnfinishedItems(db: Db, limit: number): Promise<OutboxItem[]> {
  const query = db.selectFrom("outbox").selectAll().where("status", "in", ["waiting", "sent"]);
  return (await query.orderBy("urgentAtMs").limit(limit).execute()).map(toItem);
}

export async function countUnfinishedItems(db: Db): Promise<number> {
  const { count } = await db
    .selectFrom("outbox")
    .select((select) => select.fn.countAll().as("count"))
    .where("status", "in", ["waiting", "sent"])
    .executeTakeFirstOrThrow();
  return Number(count);
}

/** An account's items that may take effect, or have, and whose events are not yet in the index. */
export async function findUnindexedItems(db: Db, account: Address, kind: RelayedCall["kind"]): Promise<OutboxItem[]> {
  return (await selectUnindexed(db).where("account", "=", account).where("kind", "=", kind).execute()).map(toItem);
}

export async function hasUnindexedItem(db: Db, sessionId: string): Promise<boolean> {
  return Boolean(await selectUnindexed(db).where("sessionId", "=", sessionId).executeTakeFirst());
}

function selectUnindexed(db: Db) {
  const mined = selectUnindexedAttempts(db).select("batchId");
  return db
    .selectFrom("outbox")
    .selectAll()
    .where((where) => where.or([where("status", "in", ["waiting", "sent"]), where("batchId", "in", mined)]));
}
