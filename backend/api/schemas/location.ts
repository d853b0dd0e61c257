import { z } from "zod";
import type { Db } from "../../store/schema.ts";
import { findLocationStations, type Location } from "../../store/stations/locations.ts";
import { iso, timeText } from "./common.ts";

export const locationSchema = z.object({
  id: z.string(),
  name: z.string(),
  address: z.string().nullable(),
  latitude: z.number().nullable(),
  longitude: z.number().nullable(),
  timeZone: z.string(),
});

/** What only its owner sees. */
export const ownedLocationSchema = locationSchema.extend({
  powerLimitW: z.int().nullable(),
  hasEnergyPrices: z.boolean(),
  stations: z.array(z.object({ id: z.string(), name: z.string(), ratedPowerW: z.int() })),
  createdAt: timeText,
});

export type LocationView = z.input<typeof locationSchema>;
export type OwnedLocationView = z.input<typeof ownedLocationSchema>;

export function locationView({ id, name, address, latitude, longitude, timeZone }: Location): LocationView {
  return { id, name, address, latitude, longitude, timeZone };
}

export async function ownedLocationView(db: Db, location: Location): Promise<OwnedLocationView> {
  return {
    ...locationView(location),
    powerLimitW: location.powerLimitW,
    hasEnergyPrices: location.energyPrices !== null,
    stations: await findLocationStations(db, location.id),
    createdAt: iso(location.createdAtMs),
  };
}
