import type { Alert } from "../../domain/stations/alert.ts";
import type { Db } from "../schema.ts";
import { type Page, type PageRequest, readPage } from "../sql/paging.ts";

/** For one station. */
const MAX_ALERTS = 200;

function select(db: Db, stationId: string) {
  return db.selectFrom("alerts").selectAll().where("stationId", "=", stationId);
}

export function findAlert(db: Db, stationId: string, id: number): Promise<Alert | undefined> {
  return select(db, stationId).where("id", "=", id).executeTakeFirst();
}

export function findOpenAlerts(db: Db, stationId: string): Promise<Alert[]> {
  return select(db, stationId).where("clearedAtMs", "is", null).execute();
}

export function listAlerts(db: Db, stationId: string, request: PageRequest & { open?: boolean }): Promise<Page<Alert>> {
  let query = select(db, stationId);
  if (request.open !== undefined) query = query.where("clearedAtMs", request.open ? "is" : "is not", null);
  return readPage(query.orderBy("id", "desc"), request);
}

/** At the station's limit it replaces the oldest that has been cleared, or else the oldest. */
export async function insertAlert(db: Db, alert: Omit<Alert, "id">): Promise<Alert> {
  const kept = await select(db, alert.stationId).clearSelect().select(["id", "clearedAtMs"]).orderBy("id").execute();
  const oldest = kept.find(({ clearedAtMs }) => clearedAtMs !== null) ?? kept[0];
  const inserted = await db.insertInto("alerts").values(alert).returningAll().executeTakeFirstOrThrow();
  if (oldest && kept.length >= MAX_ALERTS) await db.deleteFrom("alerts").where("id", "=", oldest.id).execute();
  return inserted;
}

export async function updateAlert(db: Db, id: number, changes: Partial<Omit<Alert, "id">>): Promise<void> {
  await db.updateTable("alerts").set(changes).where("id", "=", id).execute();
}
