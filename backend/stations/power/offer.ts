import { leastPowerW } from "../../domain/power/least-power.ts";
import { fairShareW, merged, type Period, total } from "../../domain/power/schedule.ts";
import { DAY_MS } from "../../domain/time/units.ts";
import type { Db } from "../../store/schema.ts";
import { findStationLocation } from "../../store/stations/locations.ts";
import type { Station } from "../../store/stations/stations.ts";
import { allowedByOwner, findPowerState } from "./in-force.ts";
import { allowedNowW, findSiteLoads, type Load } from "./site-load.ts";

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
  isOnline: (stationId: string) => boolean,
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
  const neighboursW = state.running
    .filter((session) => session.connectorId !== connectorId)
    .map((session) => allowedNowW(state, session, nowMs))
    .filter((powerW) => powerW > 0);
  const share = (limits: Period[], othersW: number[]) => ({
    sharedWith: othersW.length,
    periods: merged([limits], nowMs, ([limitW = 0]) =>
      limitW < leastW ? 0 : Math.min(station.ratedPowerW, fairShareW([...othersW, station.ratedPowerW], limitW)),
    ),
  });
  const location = await findStationLocation(db, station.id);
  const loads = location?.powerLimitW ? await findSiteLoads(db, isOnline, location.id, nowMs) : [];
  const others = loads.filter((load) => load.stationId !== station.id || load.connectorId !== connectorId);
  const shares = {
    connector: share(allowedByOwner(forNewCharge, { ...span, connectorId }), []),
    station: share(allowedByOwner(forNewCharge, { ...span, connectorId: 0 }), neighboursW),
    site: shareOfSite(location?.powerLimitW ?? Infinity, others, { leastW, mostW: station.ratedPowerW }, nowMs),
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

/** An equal share of what we can divide, or less while other vehicles' deadlines need more than theirs. */
function shareOfSite(
  limitW: number,
  others: Load[],
  { leastW, mostW }: { leastW: number; mostW: number },
  nowMs: number,
): Pick<PowerOffer, "periods" | "sharedWith"> {
  const freeW = others.reduce((leftW, { isFixed, powerW }) => (isFixed ? leftW - powerW : leftW), limitW);
  const rivals = others.filter(({ isFixed }) => !isFixed);
  const shareW = (among: Load[], totalW: number): number =>
    Math.min(mostW, fairShareW([...among.map(({ powerW }) => powerW), mostW], Math.max(0, totalW)));
  const unplanned = rivals.filter(({ needs }) => !needs);
  const needed = total(
    rivals.flatMap(({ needs }) => (needs ? [needs] : [])),
    nowMs,
  );
  const periods = merged([needed], nowMs, ([neededW = 0]) =>
    freeW < leastW ? 0 : Math.min(shareW(rivals, freeW), shareW(unplanned, freeW - neededW)),
  );
  return { periods, sharedWith: rivals.length };
}
