import { type Selectable, sql } from "kysely";
import type { Address } from "viem";
import type { EnergyPrices } from "../../domain/power/energy-prices.ts";
import type { Db, Tables } from "../schema.ts";
import { fromJson } from "../sql/json.ts";
import { type Page, type PageRequest, readPage } from "../sql/paging.ts";
import { contains } from "../sql/search.ts";

export type Location = Selectable<Tables["locations"]>;

export function energyPricesOf({ energyPrices }: Location): EnergyPrices | undefined {
  return energyPrices === null ? undefined : fromJson<EnergyPrices>(energyPrices);
}

/** A station is at a location only while one wallet owns both, whatever a reorganisation or a restore has done. */
function selectMembers(db: Db) {
  return db
    .selectFrom("locationStations")
    .innerJoin("locations", "locations.id", "locationStations.locationId")
    .innerJoin("stations", "stations.id", "locationStations.stationId")
    .innerJoin("admissions", "admissions.key", "stations.key")
    .whereRef("admissions.owner", "=", "locations.owner");
}

export function findLocation(db: Db, id: string): Promise<Location | undefined> {
  return db.selectFrom("locations").selectAll().where("id", "=", id).executeTakeFirst();
}

export function findStationLocation(db: Db, stationId: string): Promise<Location | undefined> {
  return selectMembers(db).selectAll("locations").where("stationId", "=", stationId).executeTakeFirst();
}

export function findLocationStations(
  db: Db,
  locationId: string,
): Promise<{ id: string; name: string; ratedPowerW: number }[]> {
  const members = selectMembers(db).select(["stations.id", "stations.name", "ratedPowerW"]);
  return members.where("locationId", "=", locationId).orderBy("stations.name").orderBy("stations.id").execute();
}

export interface LocationQuery extends PageRequest {
  /** Without an owner, only the locations that have a station. */
  owner?: Address;
  /** A part of the name or address, in any case. */
  search?: string;
}

export function listLocations(db: Db, request: LocationQuery): Promise<Page<Location>> {
  const { owner, search } = request;
  const all = db.selectFrom("locations").selectAll();
  let query = owner ? all.where("owner", "=", owner) : all.where("id", "in", selectMembers(db).select("locationId"));
  if (search) query = query.where(contains(sql`"name" || ' ' || coalesce("address", '')`, search));
  return readPage(query.orderBy("name").orderBy("id"), request);
}

export async function saveLocation(db: Db, location: Location): Promise<void> {
  await db
    .insertInto("locations")
    .values(location)
    .onConflict((conflict) => conflict.column("id").doUpdateSet(location))
    .execute();
}

export async function deleteLocation(db: Db, id: string): Promise<void> {
  await db.deleteFrom("locationStations").where("locationId", "=", id).execute();
  await db.deleteFrom("locations").where("id", "=", id).execute();
}

/** The location that the station is assigned to, even if its owner has just changed. */
export function findEnteredLocation(db: Db, stationId: string): Promise<Location | undefined> {
  const assigned = db.selectFrom("locationStations").select("locationId").where("stationId", "=", stationId);
  return db.selectFrom("locations").selectAll().where("id", "in", assigned).executeTakeFirst();
}

export async function setStationLocation(db: Db, stationId: string, locationId: string | null): Promise<void> {
  await db.deleteFrom("locationStations").where("stationId", "=", stationId).execute();
  if (locationId !== null) await db.insertInto("locationStations").values({ stationId, locationId }).execute();
}

/** Every station that shares a power limit. */
export function findLimitedStations(db: Db): Promise<{ locationId: string; limitW: number; stationId: string }[]> {
  const members = selectMembers(db).select(["locationId", "powerLimitW as limitW", "stationId"]);
  return members.where("powerLimitW", "is not", null).$narrowType<{ limitW: number }>().orderBy("stationId").execute();
}
