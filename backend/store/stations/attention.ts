import { sql } from "kysely";
import type { Address } from "viem";
import type { Db } from "../schema.ts";
import { IS_ARCHIVED } from "./search.ts";

export interface AlertedStation {
  id: string;
  name: string;
  openAlerts: number;
}

/** The stations in use that have open alerts, of one owner or of all. The latest alert comes first. */
export async function findAlertedStations(
  db: Db,
  owner: Address | undefined,
  limit: number,
): Promise<AlertedStation[]> {
  let query = db
    .selectFrom("alerts")
    .innerJoin("stations", "stations.id", "alerts.stationId")
    .innerJoin("admissions", "admissions.key", "stations.key")
    .select(({ fn }) => ["stations.id", "stations.name", fn.countAll().as("count")])
    .where("clearedAtMs", "is", null)
    .where(sql<boolean>`not ${IS_ARCHIVED}`);
  if (owner) query = query.where("admissions.owner", "=", owner);
  const rows = await query
    .groupBy(["stations.id", "stations.name"])
    .orderBy(({ fn }) => fn.max("alerts.id"), "desc")
    .limit(limit)
    .execute();
  return rows.map(({ id, name, count }) => ({ id, name, openAlerts: Number(count) }));
}
