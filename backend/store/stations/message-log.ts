import { type Insertable, type Selectable, sql } from "kysely";
import type { Db, Tables } from "../schema.ts";
import { type Page, type PageRequest, readPage } from "../sql/paging.ts";
import { contains } from "../sql/search.ts";
import type { Bit } from "../tables/bit.ts";

export type LogEntry = Selectable<Tables["messageLog"]>;
export type NewLogEntry = Insertable<Tables["messageLog"]>;

export interface LogQuery extends PageRequest {
  /** A part of the frame or of its action, in any case. */
  search?: string;
  action?: string;
  direction?: LogEntry["direction"];
  routine?: boolean;
  /** Only entries with a lower id. */
  before?: number;
}

type Quota = { rows: number; bytes: number };

const ROWS_PER_STATEMENT = 500;
const PRUNED_PER_STEP = 1000;

export async function insertLogEntries(db: Db, entries: NewLogEntry[]): Promise<void> {
  // Sizes that are powers of two keep the statements few, as SQLite's are cached by their text.
  for (let start = 0, size = 0; start < entries.length; start += size) {
    size = 2 ** Math.floor(Math.log2(Math.min(entries.length - start, ROWS_PER_STATEMENT)));
    await db
      .insertInto("messageLog")
      .values(entries.slice(start, start + size))
      .execute();
  }
}

/** Newest first. */
export function listLogEntries(db: Db, stationId: string, request: LogQuery): Promise<Page<LogEntry>> {
  const { search, action, direction, routine, before } = request;
  let query = db.selectFrom("messageLog").selectAll().where("stationId", "=", stationId);
  if (search) query = query.where(contains(sql`coalesce("action", '') || ' ' || "text"`, search));
  if (action) query = query.where("action", "=", action);
  if (direction) query = query.where("direction", "=", direction);
  if (routine === false) query = query.where("isRoutine", "=", 0);
  if (before !== undefined) query = query.where("id", "<", before);
  return readPage(query.orderBy("id", "desc"), request);
}

export async function findLoggedActions(db: Db, stationId: string): Promise<string[]> {
  const query = db.selectFrom("messageLog").select("action").distinct().where("stationId", "=", stationId);
  return (await query.orderBy("action").execute()).flatMap(({ action }) => action ?? []);
}

/** Erases the oldest of a station's entries, until the rest fit. */
export async function trimLog(db: Db, stationId: string, kept: { routine: Quota; other: Quota }): Promise<void> {
  for (const [isRoutine, quota] of [
    [1, kept.routine],
    [0, kept.other],
  ] satisfies [Bit, Quota][]) {
    const counted = db
      .selectFrom("messageLog")
      .select(["id", sql<number>`count(*) over (order by "id" desc)`.as("rows")])
      .select(sql<number>`sum("bytes") over (order by "id" desc)`.as("bytes"))
      .where("stationId", "=", stationId)
      .where("isRoutine", "=", isRoutine);
    const excess = db
      .selectFrom(counted.as("counted"))
      .select("id")
      .where((where) => where.or([where("rows", ">", quota.rows), where("bytes", ">", quota.bytes)]));
    await db.deleteFrom("messageLog").where("id", "in", excess).execute();
  }
}

/** Erases some of the entries from before then, and returns whether there may be more. */
export async function pruneLog(db: Db, beforeMs: number): Promise<boolean> {
  const oldest = db.selectFrom("messageLog").select("id").orderBy("id").limit(PRUNED_PER_STEP);
  const old = db.deleteFrom("messageLog").where("id", "in", oldest).where("atMs", "<", beforeMs);
  return (await old.returning("id").execute()).length === PRUNED_PER_STEP;
}
