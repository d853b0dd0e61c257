import { leastPowerW } from "../../domain/power/least-power.ts";
import { fairShareW, merged, type Period, powerAt } from "../../domain/power/schedule.ts";
import { DAY_MS } from "../../domain/time/units.ts";
import type { Db } from "../../store/schema.ts";
import { findLocationStations, findStationLocation } from "../../store/stations/locations.ts";
import type { Station } from "../../store/stations/stations.ts";
import { allowedByOwner, findPowerState, type PowerState } from "./in-force.ts";

/**
 * The maximum that a station's connectors share, the owner's limit on the connector, and a location's limit.
 * The second includes the first, so of two that are equal the earlier is named.
 */
export const POWER_LIMITS = ["station", "connector", "site"] as const;

/** The power that a charge would get if it began now. */
export interface PowerOffer {
  /** For a day. Where cars must take turns, it is the mean power. */
  periods: Period[];
  /** The lowest of the limits that hold it below the rated power at some time. */
  limitedBy: (typeof POWER_LIMITS)[number] | null;
  /** How many running charges share that limit. */
  sharedWith: number;
  /** The least that a car can draw. Below it, a car gets this power for a part of the time. */
  leastW: number;
}

/** It assumes that the running charges go on, and take all that they are allowed. */
export async function findPowerOffer(
  db: Db,
  station: Station,
  connectorId: number,
  nowMs: number,
): Promise<PowerOffer> {
  const state = await findPowerState(db, station.id);
  const leastW = leastPowerW(station.ratedPowerW, state.supply);
  const span = { fromMs: nowMs, toMs: nowMs + DAY_MS };
  const forNewCharge = {
    ...state,
    running: [],
    profiles: state.profiles.filter(({ sessionId }) => sessionId === null),
  };
  const neighboursW = demandsW(state, nowMs, connectorId);
  const share = (limits: Period[], othersW: number[]) => ({
    sharedWith: othersW.length,
    periods: merged([limits], nowMs, ([limitW = 0]) =>
      limitW < leastW ? 0 : Math.min(station.ratedPowerW, fairShareW([...othersW, station.ratedPowerW], limitW)),
    ),
  });
  const site = await findSiteDemands(db, station.id, nowMs);
  const shares = {
    connector: share(allowedByOwner(forNewCharge, { ...span, connectorId }), []),
    station: share(allowedByOwner(forNewCharge, { ...span, connectorId: 0 }), neighboursW),
    site: share([{ fromMs: nowMs, powerW: site.limitW }], [...neighboursW, ...site.othersW]),
  };
  const lowestW = (limit: keyof typeof shares): number =>
    Math.min(...shares[limit].periods.map(({ powerW }) => powerW));
  const [limitedBy = null] = POWER_LIMITS.filter((limit) => lowestW(limit) < station.ratedPowerW).sort(
    (a, b) => lowestW(a) - lowestW(b),
  );
  return {
    periods: merged(
      POWER_LIMITS.map((limit) => shares[limit].periods),
      nowMs,
      (powersW) => Math.min(...powersW),
    ),
    limitedBy,
    sharedWith: limitedBy ? shares[limitedBy].sharedWith : 0,
    leastW,
  };
}

/** The limit of a station's location, and what the charges at its other stations may draw. */
async function findSiteDemands(
  db: Db,
  stationId: string,
  nowMs: number,
): Promise<{ limitW: number; othersW: number[] }> {
  const location = await findStationLocation(db, stationId);
  const othersW: number[] = [];
  if (!location?.powerLimitW) return { limitW: Infinity, othersW };
  for (const { id } of await findLocationStations(db, location.id)) {
    if (id !== stationId) othersW.push(...demandsW(await findPowerState(db, id), nowMs));
  }
  return { limitW: location.powerLimitW, othersW };
}

function demandsW(state: PowerState, nowMs: number, exceptConnectorId?: number): number[] {
  return state.running
    .filter(({ connectorId }) => connectorId !== exceptConnectorId)
    .map(({ connectorId, ratedPowerW }) => {
      const allowed = allowedByOwner(state, { connectorId, fromMs: nowMs, toMs: nowMs + 1 });
      return Math.min(ratedPowerW, powerAt(allowed, nowMs));
    })
    .filter((powerW) => powerW > 0);
}
