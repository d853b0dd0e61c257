import { zoneOffset } from "../time/time-zone.ts";
import { DAY_MS, HOUR_MS } from "../time/units.ts";
import { energyWithinWh, type Period } from "./schedule.ts";

/** What an owner pays for a location's energy, in base units a kWh. A price can be below zero. */
export interface EnergyPrices {
  /** One for each hour of every day, from midnight in the location's zone. */
  daily: bigint[] | null;
  /** Single hours, in order, as from a day-ahead market. They replace the daily price. */
  hours: { fromMs: number; perKwh: bigint }[];
}

/** A price that holds until the next one begins. Null where it is not known. */
export interface SitePrice {
  fromMs: number;
  perKwh: bigint | null;
}

/** The prices of a span. Those after it are not known. */
export function sitePricesWithin(
  { daily, hours }: EnergyPrices,
  timeZone: string,
  fromMs: number,
  toMs: number,
): SitePrice[] {
  const prices: SitePrice[] = [];
  for (let atMs = fromMs; atMs < toMs; ) {
    const { offsetMs, untilMs } = zoneOffset(timeZone, atMs);
    const sinceMidnightMs = (atMs + offsetMs) % DAY_MS;
    const single = hours.find((hour) => atMs < hour.fromMs + HOUR_MS);
    const isSingle = single !== undefined && single.fromMs <= atMs;
    const perKwh = isSingle ? single.perKwh : (daily?.[Math.floor(sinceMidnightMs / HOUR_MS)] ?? null);
    if (perKwh !== prices.at(-1)?.perKwh) prices.push({ fromMs: atMs, perKwh });
    const nextHourMs = atMs + HOUR_MS - (sinceMidnightMs % HOUR_MS);
    atMs = isSingle ? single.fromMs + HOUR_MS : Math.min(nextHourMs, untilMs, single?.fromMs ?? Infinity);
  }
  return [...prices, { fromMs: toMs, perKwh: null }];
}

/** For comparing. A time with no price counts as dearer than any other. */
export function sitePriceAt(prices: readonly SitePrice[], atMs: number): number {
  const perKwh = prices.findLast(({ fromMs }) => fromMs <= atMs)?.perKwh ?? null;
  return perKwh === null ? Number.MAX_VALUE : Number(perKwh);
}

/** What the energy of a schedule costs the site, in base units. Undefined if some of it has no price. */
export function siteCostOf(schedule: readonly Period[], prices: readonly SitePrice[]): bigint | undefined {
  let cost = 0n;
  const spans = [{ fromMs: -Infinity, perKwh: null }, ...prices];
  for (const [index, { fromMs, perKwh }] of spans.entries()) {
    const energyWh = Math.round(energyWithinWh(schedule, fromMs, spans[index + 1]?.fromMs ?? Infinity));
    if (energyWh === 0) continue;
    if (perKwh === null) return undefined;
    cost += (perKwh * BigInt(energyWh)) / 1000n;
  }
  return cost;
}
