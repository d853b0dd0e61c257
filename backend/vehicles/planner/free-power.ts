import { powerAt } from "../../domain/power/schedule.ts";
import type { Demand, Step } from "./types.ts";

/** What a step leaves of the site's limit. */
export function freeAtSiteW({ powersW }: Step, limitW: number): number {
  return limitW - totalW([...powersW]);
}

/** What a step leaves of the maximum of a demand's station. */
export function freeAtStationW({ fromMs, powersW }: Step, { station }: Demand): number {
  const limitW = station ? powerAt(station.limits, fromMs) : Infinity;
  if (limitW === Infinity) return limitW;
  return limitW - totalW([...powersW].filter(([other]) => other.station?.id === station?.id));
}

/** How much more a demand can be given in a step, its own limits aside. */
export function freeW(step: Step, demand: Demand, limitW: number): number {
  return Math.min(freeAtSiteW(step, limitW), freeAtStationW(step, demand));
}

export function totalW(powersW: [Demand, number][]): number {
  return powersW.reduce((sumW, [, powerW]) => sumW + powerW, 0);
}
