import { price } from "./price.ts";
import { hasOffPeakWindow, type Tariff, type Usage } from "./tariff.ts";

/**
 * The most of `usage` whose price is within `limit`. Idle time goes first, then charging time, then energy, of which the
 * off-peak part stays longest. What is free stays as it is.
 */
export function trimUsage(tariff: Tariff, usage: Usage, limit: bigint): Usage {
  const isWithin = (candidate: Usage): boolean => price(tariff, candidate) <= limit;
  const offPeakPerKwh = hasOffPeakWindow(tariff) ? tariff.offPeakPerKwh : 0n;
  const parts = [
    ["idleSeconds", tariff.idlePerMinute > 0n],
    ["chargingSeconds", tariff.perMinute > 0n],
    ["energyWh", tariff.perKwh + offPeakPerKwh > 0n],
  ] as const;

  let trimmed = usage;
  for (const [part, isPriced] of parts) {
    if (!isPriced || isWithin(trimmed)) continue;
    const before = trimmed;
    const keeping = (quantity: number): Usage => {
      const kept = { ...before, [part]: quantity };
      return { ...kept, offPeakWh: Math.min(kept.offPeakWh, kept.energyWh) };
    };
    trimmed = keeping(largestWhere(before[part], (quantity) => isWithin(keeping(quantity))));
  }
  return trimmed;
}

/** The largest whole number below `tooLarge` that passes, or else 0. None passes above one that fails. */
function largestWhere(tooLarge: number, passes: (quantity: number) => boolean): number {
  let [low, high] = [0, tooLarge];
  while (high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (passes(middle)) low = middle;
    else high = middle;
  }
  return low;
}
