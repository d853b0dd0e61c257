import { BLIND_SECONDS } from "../../domain/metering/cut-off.ts";
import { price } from "../../domain/pricing/price.ts";
import { NO_USAGE, type Tariff } from "../../domain/pricing/tariff.ts";
import { DAY_MS } from "../../domain/time/units.ts";
import { type Leg, ratedPowerForW } from "./legs.ts";

/** A wave's legs, in the order of the connectors that they take. */
export type PlannedWave = (Leg & { cost: bigint; prepayment: bigint })[];

export interface WaveTerms {
  tariff: Tariff;
  /** What drivers can pay in a day before the pool's daily budget limits the rewards. */
  fullyRewardedCost: bigint;
  nowMs: number;
}

const WAVE_LEGS = 250;
const HOUR_SECONDS = 3600;

/**
 * Packs a history into few waves, with starts on the network's clock, and keeps the rewards as they would have been.
 * The pool has a budget for each UTC day, so each wave settles on a day of its own. It holds either sessions that
 * fit one budget together, or the whole of a day of the history that would have used up its budget anyway.
 */
export function planWaves(legs: readonly Leg[], terms: WaveTerms): PlannedWave[] {
  const { tariff, nowMs } = terms;
  const ratedPowerW = legs.reduce((most, leg) => Math.max(most, ratedPowerForW(leg)), 0);
  const spareWh = 1000 + Math.ceil((ratedPowerW * BLIND_SECONDS) / HOUR_SECONDS);
  let day = Math.floor(nowMs / DAY_MS) + 1;
  return packDays(legs, terms).map((wave) => {
    const longestSeconds = wave.reduce((most, leg) => Math.max(most, leg.durationSeconds), 0);
    day += Math.floor((longestSeconds * 1000) / DAY_MS) + 1;
    // It ends early in its day, which leaves the rest of the day for settling.
    const startMs = day * DAY_MS + (HOUR_SECONDS - longestSeconds) * 1000;
    // A session counts as running until its stop arrives, and the backend must have no reason to cut it off.
    const chargingSeconds = longestSeconds + HOUR_SECONDS;
    return wave.map((leg) => ({
      ...leg,
      startMs,
      cost: costOf(tariff, leg),
      prepayment: price(tariff, { ...NO_USAGE, energyWh: leg.energyWh + spareWh, chargingSeconds }) + 1n,
    }));
  });
}

function packDays(legs: readonly Leg[], { tariff, fullyRewardedCost }: WaveTerms): Leg[][] {
  const endMs = (leg: Leg): number => leg.startMs + leg.durationSeconds * 1000;
  const inOrder = legs.toSorted((a, b) => endMs(a) - endMs(b));
  const waves: { legs: Leg[]; cost: bigint }[] = [];
  for (const day of Map.groupBy(inOrder, (leg) => Math.floor(endMs(leg) / DAY_MS)).values()) {
    const cost = day.reduce((sum, leg) => sum + costOf(tariff, leg), 0n);
    // A day that stays within the budget earns the same however it is divided.
    const parts = cost > fullyRewardedCost ? [day] : day.map((leg) => [leg]);
    for (const part of parts) {
      const partCost = part.reduce((sum, leg) => sum + costOf(tariff, leg), 0n);
      const last = waves.at(-1);
      if (last && last.legs.length < WAVE_LEGS && last.cost + partCost <= fullyRewardedCost) {
        last.legs.push(...part);
        last.cost += partCost;
      } else waves.push({ legs: part, cost: partCost });
    }
  }
  return waves.map((wave) => wave.legs);
}

function costOf(tariff: Tariff, { energyWh, durationSeconds }: Leg): bigint {
  return price(tariff, { ...NO_USAGE, energyWh, chargingSeconds: durationSeconds });
}
