import { smallest } from "../amount.ts";
import type { ReceivedMessage } from "../charger-message.ts";
import { price } from "../price.ts";
import { splitTime } from "./durations.ts";
import { meter } from "./meter.ts";
import { offPeakEnergyWh } from "./off-peak.ts";
import { buildTimeline } from "./timeline.ts";
import type { MeteringContext, Reading } from "./types.ts";

export interface ProgressPoint {
  atMs: number;
  energyWh: number;
  /** As reported, or else the mean since the point before. Null where nothing shows it. */
  powerW: number | null;
  /** The price up to here, within the budget. */
  cost: bigint;
}

export const MAX_POINTS = 120;

/** A session's course for a chart: its trusted readings, evenly thinned, with the first and the last. */
export function progress(messages: ReceivedMessage[], context: MeteringContext, budget: bigint): ProgressPoint[] {
  const { readings, startedAtMs: fromMs } = meter(messages, context);
  const timed = buildTimeline(messages, context).messages;
  const { tariff, ratedPowerW } = context;
  const count = Math.min(MAX_POINTS, readings.length);
  const kept = Array.from({ length: count }, (_, nth) => Math.round((nth * (readings.length - 1)) / (count - 1 || 1)));

  return kept.map((index, nth) => {
    const soFar = readings.slice(0, index + 1);
    const reading = readings[index] as Reading;
    const { atMs, energyWh } = reading;
    const times = splitTime(timed, soFar, { fromMs, toMs: atMs, ratedPowerW, pauses: context.pauses });
    const cost = price(tariff, { energyWh, offPeakWh: offPeakEnergyWh(soFar, tariff), ...times });
    const neighbour = readings[kept[nth === 0 ? 1 : nth - 1] ?? index] as Reading;
    return { atMs, energyWh, powerW: reading.powerW ?? meanPowerW(neighbour, reading), cost: smallest(cost, budget) };
  });
}

function meanPowerW(one: Reading, other: Reading): number | null {
  const spanMs = other.atMs - one.atMs;
  return spanMs === 0 ? null : Math.round(Math.abs(((other.energyWh - one.energyWh) * 3_600_000) / spanMs));
}
