import { randomUUID } from "node:crypto";
import type { Address } from "viem";
import { changedStation } from "../chain/views.ts";
import type { ChainEvent } from "../contract/events.ts";
import { Problem } from "../platform/problem.ts";
import { withChanges } from "../platform/with-changes.ts";
import { getProfile } from "../store/accounts/profiles.ts";
import { guards } from "../store/guards.ts";
import type { Db } from "../store/schema.ts";
import {
  deleteLocation,
  findEnteredLocation,
  findLocation,
  findLocationStations,
  type Location,
  listLocations,
  saveLocation,
  setStationLocation,
} from "../store/stations/locations.ts";
import { insertFormerPlace } from "../store/stations/places.ts";
import { findStation, findStationByKey } from "../store/stations/stations.ts";
import type { Tx } from "../store/store.ts";
import { findSchedules } from "../store/vehicles/schedules.ts";
import type { VehiclesContext } from "./context.ts";
import { storeSchedule } from "./schedules/save.ts";

/** The list replaces the one before. A station that is at another location moves. */
export type LocationChanges = Partial<Omit<Location, "id" | "owner" | "createdAtMs"> & { stationIds: string[] }>;

const MAX_LOCATIONS = 500;

/** Another owner's location counts as not found. */
export async function getLocation(db: Db, owner: Address, id: string): Promise<Location> {
  const location = await findLocation(db, id);
  if (location?.owner !== owner) throw new Problem("notFound", "unknownLocation", "You have no such location.");
  return location;
}

export async function addLocation(
  context: VehiclesContext,
  tx: Tx,
  owner: Address,
  input: LocationChanges & Pick<Location, "name">,
): Promise<Location> {
  if ((await listLocations(tx.db, { owner, offset: MAX_LOCATIONS - 1, limit: 1 })).items.length > 0)
    throw new Problem("conflict", "tooManyLocations", `A wallet can have ${MAX_LOCATIONS} locations.`);
  const blank: Location = {
    id: randomUUID(),
    owner,
    name: input.name,
    address: null,
    latitude: null,
    longitude: null,
    powerLimitW: null,
    energyPrices: null,
    timeZone: (await getProfile(tx.db, owner)).timeZone ?? "UTC",
    createdAtMs: context.clock.nowMs(),
  };
  return changeLocation(context, tx, blank, input);
}

export async function changeLocation(
  context: VehiclesContext,
  tx: Tx,
  before: Location,
  { stationIds, ...changes }: LocationChanges,
): Promise<Location> {
  const location = withChanges(before, changes);
  if ((location.latitude === null) !== (location.longitude === null))
    throw new Problem("invalid", "invalidLocation", "Give both the latitude and the longitude, or neither.");
  await saveLocation(tx.db, location);

  const present = (await findLocationStations(tx.db, location.id)).map(({ id }) => id);
  // An address that is given for the first time holds for earlier receipts too.
  if (before.address !== null && (location.name !== before.name || location.address !== before.address))
    for (const id of present) await insertFormerPlace(tx.db, id, before, context.clock.nowMs());
  const wanted = stationIds ?? present;
  for (const id of new Set([...present, ...wanted])) {
    if ((await findStation(tx.db, id))?.owner !== location.owner)
      throw new Problem("notFound", "unknownStation", `You have no station ${id}.`);
    await moveStation(context, tx, id, wanted.includes(id) ? location.id : null);
  }
  publishLocation(context, tx, location);
  return location;
}

/** Its stations remain, with no location. Its stays then apply wherever their vehicles are plugged in. */
export async function removeLocation(context: VehiclesContext, tx: Tx, location: Location): Promise<void> {
  await changeLocation(context, tx, location, { stationIds: [] });
  for (const schedule of await findSchedules(tx.db, { locationId: location.id })) {
    if (schedule.kind === "stay") await storeSchedule(context, tx, { ...schedule, locationId: null });
  }
  await deleteLocation(tx.db, location.id);
}

/** A station leaves its location when it changes owner. */
export async function applyOwnerChange(context: VehiclesContext, tx: Tx, event: ChainEvent): Promise<void> {
  const key = changedStation(event);
  const station = key && (await findStationByKey(tx.db, key));
  const location = station && (await findEnteredLocation(tx.db, station.id));
  if (station && location && location.owner !== station.owner) await moveStation(context, tx, station.id, null);
}

async function moveStation(context: VehiclesContext, tx: Tx, id: string, locationId: string | null): Promise<void> {
  tx.guard(guards.station(id));
  const left = await findEnteredLocation(tx.db, id);
  await setStationLocation(tx.db, id, locationId);
  if (left && left.id !== locationId) {
    await insertFormerPlace(tx.db, id, left, context.clock.nowMs());
    publishLocation(context, tx, left);
  }
  tx.afterCommit(() => context.changes.publish({ type: "station", id }));
}

function publishLocation({ changes }: VehiclesContext, tx: Tx, { id, owner }: Location): void {
  tx.afterCommit(() => changes.publish({ type: "location", id, audience: [owner] }));
}
