import { hasOffPeakWindow, type Tariff } from "../pricing/tariff.ts";
import { zoneOffset } from "../time/time-zone.ts";
import { DAY_MS } from "../time/units.ts";
import type { Pause, Reading } from "./types.ts";

/** The energy in the tariff's off-peak window. Power is taken as constant between two readings, and zero in pauses. */
export function offPeakEnergyWh(readings: readonly Reading[], tariff: Tariff, pauses: readonly Pause[] = []): number {
  let totalWh = 0;
  for (const [index, to] of readings.entries()) {
    const from = readings[index - 1];
    if (from) totalWh += (to.energyWh - from.energyWh) * unpaused(tariff, pauses, from.atMs, to.atMs).offPeakShare;
  }
  return Math.round(totalWh);
}

/** The length and off-peak share of a span without its pauses. If it is all paused, the share of the whole span. */
export function unpaused(
  tariff: Tariff,
  pauses: readonly Pause[],
  fromMs: number,
  toMs: number,
): { lengthMs: number; offPeakShare: number } {
  const within = pauses.filter((pause) => pause.fromMs < toMs && pause.toMs > fromMs);
  if (within.length === 0) return { lengthMs: toMs - fromMs, offPeakShare: offPeakShare(tariff, fromMs, toMs) };
  let [atMs, lengthMs, offPeakMs] = [fromMs, 0, 0];
  for (const pause of [...within, { fromMs: toMs, toMs }]) {
    if (pause.fromMs > atMs) {
      lengthMs += pause.fromMs - atMs;
      offPeakMs += (pause.fromMs - atMs) * offPeakShare(tariff, atMs, pause.fromMs);
    }
    atMs = Math.max(atMs, pause.toMs);
  }
  return { lengthMs, offPeakShare: lengthMs > 0 ? offPeakMs / lengthMs : offPeakShare(tariff, fromMs, toMs) };
}

/** How much of a span lies in the off-peak window, from 0 to 1. A span of no length gives 0 or 1. */
export function offPeakShare(tariff: Tariff, fromMs: number, toMs: number): number {
  if (!hasOffPeakWindow(tariff)) return 0;
  const endMs = Math.max(toMs, fromMs + 1);
  let insideMs = 0;
  for (let atMs = fromMs; atMs < endMs; ) {
    const { offsetMs, untilMs } = zoneOffset(tariff.timeZone, atMs);
    const nextMs = Math.min(untilMs, endMs);
    insideMs += windowMsUpTo(tariff, nextMs + offsetMs) - windowMsUpTo(tariff, atMs + offsetMs);
    atMs = nextMs;
  }
  return insideMs / (endMs - fromMs);
}

/** The total off-peak time from a fixed origin up to `wallMs`, ignoring changes of the clocks. */
function windowMsUpTo(tariff: Tariff, wallMs: number): number {
  const lengthMs = ((tariff.offPeakEndMinute - tariff.offPeakStartMinute + 1440) % 1440) * 60_000;
  const sinceOpeningMs = wallMs - tariff.offPeakStartMinute * 60_000;
  const days = Math.floor(sinceOpeningMs / DAY_MS);
  return days * lengthMs + Math.min(lengthMs, sinceOpeningMs - days * DAY_MS);
}
