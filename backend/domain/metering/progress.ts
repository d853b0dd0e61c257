import { smallest } from "../pricing/amount.ts";
import { price } from "../pricing/price.ts";
import type { ReceivedMessage } from "./charger-message.ts";
import { splitTime } from "./durations.ts";
import { meter } from "./meter.ts";
import { offPeakEnergyWh } from "./off-peak.ts";
import type { MeteringContext, Reading } from "./types.ts";

export interface ProgressPoint {
  atMs: number;
  energyWh: number;
  registerWh: number;
  /** As reported, or else the mean since the point before. Null where nothing shows it. */
  powerW: number | null;
  /** The price up to here, within the budget. */
  cost: bigint;
}

export const MAX_POINTS = 120;

/** A session's course for a chart: its readings without the outliers, thinned. */
export function progress(messages: ReceivedMessage[], context: MeteringContext, budget: bigint): ProgressPoint[] {
  const { readings, registersWh, spans, lostTimes } = meter(messages, context);
  const { tariff } = context;
  const kept = thin(readings, registersWh);

  return kept.map((index, nth) => {
    const soFar = readings.slice(0, index + 1);
    const reading = readings[index] as Reading;
    const { atMs, energyWh } = reading;
    const spansSoFar = spans
      .filter(({ fromMs }) => fromMs <= atMs)
      .map((span) => ({ ...span, toMs: Math.min(span.toMs, atMs) }));
    const times = splitTime(spansSoFar, soFar, lostTimes, context);
    const cost = price(tariff, { energyWh, offPeakWh: offPeakEnergyWh(soFar, tariff, context.pauses), ...times });
    const neighbour = readings[kept[nth === 0 ? 1 : nth - 1] ?? index] as Reading;
    const powerW = reading.powerW ?? meanPowerW(neighbour, reading);
    return { atMs, energyWh, registerWh: registersWh[index] as number, powerW, cost: smallest(cost, budget) };
  });
}

/** Evenly spread places, with the first, the last, and both sides of the largest step that is not billed. */
function thin(readings: readonly Reading[], registersWh: readonly number[]): number[] {
  if (readings.length <= MAX_POINTS) return [...readings.keys()];
  const unbilledWh = readings.map(({ energyWh }, index) => (registersWh[index] as number) - energyWh);
  const stepsWh = unbilledWh.map((wh, index) => Math.abs(wh - (unbilledWh[index - 1] ?? wh)));
  const largest = stepsWh.reduce((best, wh, index) => (wh > (stepsWh[best] as number) ? index : best), 0);
  const around = largest === 0 ? [] : [largest - 1, largest];
  const count = MAX_POINTS - around.length;
  const even = Array.from({ length: count }, (_, nth) => Math.round((nth * (readings.length - 1)) / (count - 1)));
  return [...new Set([...even, ...around])].sort((a, b) => a - b);
}

function meanPowerW(one: Reading, other: Reading): number | null {
  const spanMs = other.atMs - one.atMs;
  return spanMs === 0 ? null : Math.round(Math.abs(((other.energyWh - one.energyWh) * 3_600_000) / spanMs));
}
