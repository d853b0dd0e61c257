import type { Selectable, Updateable } from "kysely";
import type { Address, Hex } from "viem";
import type { Db, Tables } from "../schema.ts";

/** How a charger connects here, joined with what the chain says of its station. */
export type Station = Selectable<Tables["stations"]> & Selectable<Tables["admissions"]>;
export type Connector = Selectable<Tables["connectors"]>;

function select(db: Db) {
  return db.selectFrom("stations").innerJoin("admissions", "admissions.key", "stations.key").selectAll();
}

export function findStation(db: Db, id: string): Promise<Station | undefined> {
  return select(db).where("id", "=", id).executeTakeFirst();
}

export function findStationByKey(db: Db, key: Hex): Promise<Station | undefined> {
  return select(db).where("stations.key", "=", key).executeTakeFirst();
}

export async function insertStation(db: Db, station: Selectable<Tables["stations"]>): Promise<void> {
  await db.insertInto("stations").values(station).execute();
}

export async function updateStation(db: Db, id: string, changes: Updateable<Tables["stations"]>): Promise<void> {
  await db
    .updateTable("stations")
    .set({ ...changes, id })
    .where("id", "=", id)
    .execute();
}

/** Deletes a station's settings if they were first made for another wallet, and then returns its id. */
export async function deleteForeignSettings(db: Db, key: Hex, owner: Address): Promise<string | undefined> {
  const foreign = db.deleteFrom("stations").where("key", "=", key).where("setUpBy", "!=", owner);
  return (await foreign.returning("id").executeTakeFirst())?.id;
}

export function findConnectors(db: Db, stationId: string): Promise<Connector[]> {
  return db.selectFrom("connectors").selectAll().where("stationId", "=", stationId).orderBy("connectorId").execute();
}

export function findConnector(db: Db, stationId: string, connectorId: number): Promise<Connector | undefined> {
  const atStation = db.selectFrom("connectors").selectAll().where("stationId", "=", stationId);
  return atStation.where("connectorId", "=", connectorId).executeTakeFirst();
}

export async function updateConnector(
  db: Db,
  { stationId, connectorId }: Pick<Connector, "stationId" | "connectorId">,
  changes: Partial<Pick<Connector, "closure" | "forcedStop">>,
): Promise<void> {
  const atStation = db.updateTable("connectors").set(changes).where("stationId", "=", stationId);
  await atStation.where("connectorId", "=", connectorId).execute();
}

/** A connector that is free has no vehicle, unless one was last seen on a plug that is now out of use. */
export async function saveConnector(
  db: Db,
  report: Omit<Connector, "vehicleId" | "emptyAtMs" | "closure" | "forcedStop">,
): Promise<void> {
  const empty = { vehicleId: null, emptyAtMs: report.changedAtMs };
  const connector = { ...report, ...(report.status === "available" && report.occupiedPlugId === null && empty) };
  await db
    .insertInto("connectors")
    .values(connector)
    .onConflict((conflict) => conflict.columns(["stationId", "connectorId"]).doUpdateSet(connector))
    .execute();
}

export async function forgetShownPrices(db: Db): Promise<void> {
  await db.updateTable("stations").set({ shownTariffId: null }).execute();
}
