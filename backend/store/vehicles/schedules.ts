import { type Selectable, sql } from "kysely";
import type { Address } from "viem";
import type { Schedule } from "../../domain/vehicles/schedule.ts";
import type { Db, Tables } from "../schema.ts";
import { type Page, type PageRequest, readPage } from "../sql/paging.ts";

type Row = Selectable<Tables["schedules"]>;

function toSchedule({ endsAtMs: _, ...row }: Row): Schedule {
  const { locationId, targetPercent, arrivalPercent, stationId, connectorId, spendingLimit, ...common } = row;
  const ofKind =
    row.kind === "stay"
      ? { locationId, targetPercent, arrivalPercent }
      : { stationId, connectorId, spendingLimit: BigInt(spendingLimit ?? 0) };
  // `saveSchedule` has filled the columns of its kind.
  return { ...common, ...ofKind, enabled: row.enabled === 1 } as Schedule;
}

export async function findSchedule(db: Db, id: string): Promise<Schedule | undefined> {
  const row = await db.selectFrom("schedules").selectAll().where("id", "=", id).executeTakeFirst();
  return row && toSchedule(row);
}

export interface ScheduleFilter {
  driver?: Address;
  vehicleId?: string;
  /** Matches stays at this location, and starts at its stations. */
  locationId?: string;
  kind?: Schedule["kind"];
  enabled?: true;
  /** Matches schedules that are not over by then. */
  comingAtMs?: number;
}

/** The next to fire comes first. */
function matching(db: Db, filter: ScheduleFilter) {
  const { locationId, comingAtMs } = filter;
  let query = db.selectFrom("schedules").selectAll();
  for (const column of ["driver", "vehicleId", "kind"] as const) {
    const value = filter[column];
    if (value !== undefined) query = query.where(column, "=", value);
  }
  if (filter.enabled) query = query.where("enabled", "=", 1);
  if (comingAtMs !== undefined) {
    query = query.where((where) => where.or([where("dueAtMs", "is not", null), where("endsAtMs", ">", comingAtMs)]));
  }
  if (locationId !== undefined) {
    const stations = db.selectFrom("locationStations").select("stationId").where("locationId", "=", locationId);
    query = query.where((where) =>
      where.or([where("locationId", "=", locationId), where("stationId", "in", stations)]),
    );
  }
  return query.orderBy(sql`"dueAtMs" is null`).orderBy("dueAtMs").orderBy("createdAtMs", "desc").orderBy("id");
}

export async function findSchedules(db: Db, filter: ScheduleFilter): Promise<Schedule[]> {
  return (await matching(db, filter).execute()).map(toSchedule);
}

export async function listSchedules(db: Db, request: ScheduleFilter & PageRequest): Promise<Page<Schedule>> {
  const { items, hasMore } = await readPage(matching(db, request), request);
  return { items: items.map(toSchedule), hasMore };
}

export async function findDueSchedules(db: Db, nowMs: number, limit: number): Promise<Schedule[]> {
  const due = db.selectFrom("schedules").selectAll().where("dueAtMs", "<=", nowMs).orderBy("dueAtMs").limit(limit);
  return (await due.execute()).map(toSchedule);
}

export async function saveSchedule(db: Db, schedule: Schedule, endsAtMs: number | null): Promise<void> {
  const row: Row = {
    locationId: null,
    targetPercent: null,
    arrivalPercent: null,
    stationId: null,
    connectorId: null,
    ...schedule,
    endsAtMs,
    spendingLimit: schedule.kind === "start" ? String(schedule.spendingLimit) : null,
    enabled: schedule.enabled ? 1 : 0,
  };
  await db
    .insertInto("schedules")
    .values(row)
    .onConflict((conflict) => conflict.column("id").doUpdateSet(row))
    .execute();
}

export async function deleteSchedule(db: Db, id: string): Promise<void> {
  await db.deleteFrom("schedules").where("id", "=", id).execute();
}
