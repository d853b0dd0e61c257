import { offPeakShare } from "../../domain/metering/off-peak.ts";
import type { Period } from "../../domain/power/schedule.ts";
import { price } from "../../domain/pricing/price.ts";
import { hasOffPeakWindow, type Tariff, type Usage } from "../../domain/pricing/tariff.ts";
import { zoneOffset } from "../../domain/time/time-zone.ts";
import { DAY_MS } from "../../domain/time/units.ts";

export interface PricePeriod {
  fromMs: number;
  perKwh: bigint;
}

/** The energy price from `fromMs`, and each change of it before `toMs`. */
export function pricePeriods(tariff: Tariff, fromMs: number, toMs: number): PricePeriod[] {
  const periods: PricePeriod[] = [];
  for (let atMs = fromMs; atMs < toMs; atMs = nextPossibleChangeMs(tariff, atMs)) {
    const perKwh = perKwhAt(tariff, atMs);
    if (perKwh !== periods.at(-1)?.perKwh) periods.push({ fromMs: atMs, perKwh });
  }
  return periods;
}

export function perKwhAt(tariff: Tariff, atMs: number): bigint {
  return offPeakShare(tariff, atMs, atMs) > 0 ? tariff.offPeakPerKwh : tariff.perKwh;
}

/** The next start or end of the off-peak window, or the next daylight saving change. */
function nextPossibleChangeMs(tariff: Tariff, atMs: number): number {
  if (!hasOffPeakWindow(tariff)) return Infinity;
  const { offsetMs, untilMs } = zoneOffset(tariff.timeZone, atMs);
  const ends = [tariff.offPeakStartMinute, tariff.offPeakEndMinute];
  return Math.min(untilMs, ...ends.map((minute) => atMs + DAY_MS - ((atMs + offsetMs - minute * 60_000) % DAY_MS)));
}

/** The usage of these periods, up to the start of the last one. A pause is neither charging nor idle time. */
export function usageOf(periods: Period[], tariff: Tariff): Usage {
  let [energyWh, offPeakWh, chargingSeconds] = [0, 0, 0];
  for (const [index, { fromMs, powerW }] of periods.entries()) {
    const toMs = periods[index + 1]?.fromMs;
    if (toMs === undefined || powerW === 0) continue;
    const drawnWh = (powerW * (toMs - fromMs)) / 3_600_000;
    energyWh += drawnWh;
    offPeakWh += drawnWh * offPeakShare(tariff, fromMs, toMs);
    chargingSeconds += (toMs - fromMs) / 1000;
  }
  return {
    energyWh: Math.round(energyWh),
    offPeakWh: Math.round(offPeakWh),
    chargingSeconds: Math.round(chargingSeconds),
    idleSeconds: 0,
  };
}

/** Without the start fee, which no plan changes. */
export function costOf(periods: Period[], tariff: Tariff): bigint {
  return price({ ...tariff, startFee: 0n }, usageOf(periods, tariff));
}
