import type { Selectable, Updateable } from "kysely";
import type { Address } from "viem";
import type { Db, Tables } from "../schema.ts";
import { type Page, type PageRequest, readPage } from "../sql/paging.ts";
import type { BulkStatus } from "../tables/stations.ts";

export type BulkRun = Selectable<Tables["bulkRuns"]>;
export type BulkItem = Selectable<Tables["bulkItems"]>;

const ROWS_PER_STATEMENT = 500;

function chunks<Item>(items: Item[]): Item[][] {
  const length = Math.ceil(items.length / ROWS_PER_STATEMENT);
  return Array.from({ length }, (_, at) => items.slice(at * ROWS_PER_STATEMENT, (at + 1) * ROWS_PER_STATEMENT));
}

/** The owner of each station that exists, by station id. */
export async function findOwners(db: Db, stationIds: string[]): Promise<Map<string, Address>> {
  const owners = new Map<string, Address>();
  const stations = db.selectFrom("stations").innerJoin("admissions", "admissions.key", "stations.key");
  for (const ids of chunks(stationIds)) {
    const rows = await stations.select(["id", "owner"]).where("id", "in", ids).execute();
    for (const { id, owner } of rows) owners.set(id, owner);
  }
  return owners;
}

export async function insertRun(db: Db, run: BulkRun, items: Pick<BulkItem, "stationId" | "status">[]): Promise<void> {
  await db.insertInto("bulkRuns").values(run).execute();
  const rows = items.map((item, position) => ({ ...item, position, runId: run.id, waits: 0, dueAtMs: 0 }));
  for (const chunk of chunks(rows)) await db.insertInto("bulkItems").values(chunk).execute();
}

export function findRun(db: Db, id: string): Promise<BulkRun | undefined> {
  return db.selectFrom("bulkRuns").selectAll().where("id", "=", id).executeTakeFirst();
}

/** The runs that one wallet made as an owner, or all runs. */
export function listRuns(db: Db, requestedBy: Address | undefined, page: PageRequest): Promise<Page<BulkRun>> {
  const all = db.selectFrom("bulkRuns").selectAll().orderBy("createdAtMs", "desc").orderBy("id");
  return readPage(requestedBy ? all.where("requestedBy", "=", requestedBy).where("byOperator", "=", 0) : all, page);
}

export async function countOpenRuns(db: Db, requestedBy: Address | null): Promise<number> {
  const open = db.selectFrom("bulkRuns").select("id").where("completedAtMs", "is", null);
  return (await open.where("requestedBy", requestedBy ? "=" : "is", requestedBy).execute()).length;
}

export async function countItems(db: Db, runId: string): Promise<Record<BulkStatus, number>> {
  const counts = { pending: 0, sent: 0, offline: 0, error: 0, skipped_forbidden: 0 };
  const rows = db.selectFrom("bulkItems").select(({ fn }) => ["status", fn.countAll().as("count")]);
  for (const { status, count } of await rows.where("runId", "=", runId).groupBy("status").execute())
    counts[status] = Number(count);
  return counts;
}

export function listItems(db: Db, runId: string, page: PageRequest & { status?: BulkStatus }): Promise<Page<BulkItem>> {
  const all = db.selectFrom("bulkItems").selectAll().where("runId", "=", runId).orderBy("position");
  return readPage(page.status ? all.where("status", "=", page.status) : all, page);
}

function pending(db: Db) {
  return db.selectFrom("bulkItems").selectAll().where("status", "=", "pending");
}

/** By position, so that a short run does not wait for a long one to end. */
export function findUnclaimed(db: Db, nowMs: number, limit: number): Promise<BulkItem[]> {
  return pending(db)
    .where("nodeId", "is", null)
    .where("dueAtMs", "<=", nowMs)
    .orderBy("position")
    .limit(limit)
    .execute();
}

export function findClaimed(db: Db): Promise<BulkItem[]> {
  return pending(db).where("nodeId", "is not", null).execute();
}

/** Changes an item unless another node has claimed it since it was read. */
export async function updateItem(db: Db, item: BulkItem, changes: Updateable<Tables["bulkItems"]>): Promise<void> {
  const row = db.updateTable("bulkItems").where("runId", "=", item.runId).where("position", "=", item.position);
  await row
    .where("nodeId", item.nodeId ? "=" : "is", item.nodeId)
    .set(changes)
    .execute();
}

/** Completes a run that has nothing pending, and erases its input, which may hold a secret. */
export async function completeIfDone(db: Db, id: string, nowMs: number): Promise<void> {
  if (await pending(db).where("runId", "=", id).limit(1).executeTakeFirst()) return;
  const open = db.updateTable("bulkRuns").where("id", "=", id).where("completedAtMs", "is", null);
  await open.set({ completedAtMs: nowMs, input: "{}" }).execute();
}

export async function deleteRunsBefore(db: Db, completedBeforeMs: number): Promise<void> {
  const old = db.selectFrom("bulkRuns").select("id").where("completedAtMs", "<", completedBeforeMs);
  await db.deleteFrom("bulkItems").where("runId", "in", old).execute();
  await db.deleteFrom("bulkRuns").where("completedAtMs", "<", completedBeforeMs).execute();
}
