import { z } from "zod";
import { combined, lowest, type Period } from "../../domain/power/schedule.ts";
import { findStationLocation } from "../../store/stations/locations.ts";
import { findConnectors } from "../../store/stations/stations.ts";
import { findPlan } from "../../store/vehicles/plans.ts";
import type { StationsContext } from "../context.ts";
import { getStation } from "../settings.ts";
import { allowedByCharger, allowedByOwner, findPowerState } from "./in-force.ts";
import { findSiteLoads } from "./site-load.ts";
import { profileSchema, profileView, scheduleSchema, scheduleView, supplySchema } from "./views.ts";

export const powerSchema = z.object({
  supply: supplySchema,
  profiles: z.array(profileSchema),
  sessions: z
    .array(
      z.object({ id: z.string(), connectorId: z.int(), hasTarget: z.boolean().describe("Its driver has set one") }),
    )
    .describe("Those that are running"),
  site: z
    .object({
      name: z.string(),
      powerLimitW: z.int(),
      keptFor: z
        .array(z.object({ stationId: z.string(), powerW: z.number() }))
        .describe("What others cannot use, as these chargers are offline or take no limit"),
    })
    .nullable()
    .describe("The location whose limit the station shares"),
  schedule: z
    .object({ periods: scheduleSchema, to: z.iso.datetime() })
    .describe("By our record, from now on. A free connector counts at what a car could get there"),
});

export type PowerView = z.infer<typeof powerSchema>;

/** From our own record, so it works while the charger is offline. */
export async function powerOverview(
  { store: { db }, clock, chargers }: StationsContext,
  stationId: string,
  query: { connectorId: number; durationSeconds: number },
): Promise<PowerView> {
  const { ratedPowerW } = await getStation(db, stationId);
  const state = await findPowerState(db, stationId);
  const { supply, profiles, running } = state;
  const fromMs = clock.nowMs();
  const toMs = fromMs + query.durationSeconds * 1000;
  const { id: locationId = "", name = "", powerLimitW = null } = (await findStationLocation(db, stationId)) ?? {};
  const loads = powerLimitW === null ? [] : await findSiteLoads(db, chargers.isOnline, locationId, fromMs);
  const fixed = Map.groupBy(
    loads.filter(({ isFixed }) => isFixed),
    (load) => load.stationId,
  );
  const keptFor = [...fixed].map(([id, own]) => ({
    stationId: id,
    powerW: own.reduce((sumW, { powerW }) => sumW + powerW, 0),
  }));
  // A free connector's hold is lifted as soon as a car comes.
  const limitsOf = (connectorId: number): Period[] => {
    const allowed = running.some((session) => session.connectorId === connectorId) ? allowedByCharger : allowedByOwner;
    return allowed(state, { connectorId, fromMs, toMs });
  };
  const othersW = keptFor.reduce((sumW, kept) => sumW + (kept.stationId === stationId ? 0 : kept.powerW), 0);
  const leftW = Math.max(0, (powerLimitW ?? Infinity) - othersW);
  const maximum = lowest([limitsOf(0), [{ fromMs, powerW: leftW }]], fromMs, toMs);
  const known = (await findConnectors(db, stationId)).map(({ connectorId }) => connectorId).filter((id) => id > 0);
  const shown = query.connectorId > 0 || known.length === 0 ? [query.connectorId || 1] : known;
  const periods = scheduleView(combined(maximum, shown.map(limitsOf), ratedPowerW));
  return {
    supply,
    profiles: profiles.map(profileView),
    sessions: await Promise.all(
      running.map(async ({ id, connectorId }) => ({
        id,
        connectorId,
        hasTarget: Boolean((await findPlan(db, id))?.goal),
      })),
    ),
    site: powerLimitW === null ? null : { name, powerLimitW, keptFor },
    schedule: { periods, to: new Date(toMs).toISOString() },
  };
}
