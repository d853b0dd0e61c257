import { DEFAULT_SUPPLY, type Profile, type Supply } from "./profile.ts";

/** An AC charger cannot offer a car less (IEC 61851-1). */
const LEAST_AC_A = 6;
/** DC has no such rule, but chargers do not hold a power much below this. */
const LEAST_DC_W = 1000;
/** No AC outlet gives more. */
const MAX_AC_W = 44_000;
/** 32 A at 240 V. Stations on three phases begin at 11 kW. */
const MAX_SINGLE_PHASE_W = 7700;

export function isDc(ratedPowerW: number): boolean {
  return ratedPowerW > MAX_AC_W;
}

/** The supply of a station whose owner has not stated it. */
export function usualSupply(ratedPowerW: number): Supply {
  return ratedPowerW <= MAX_SINGLE_PHASE_W ? { ...DEFAULT_SUPPLY, phases: 1 } : DEFAULT_SUPPLY;
}

/** The least that a car can draw at a station. A lower limit pauses it. */
export function leastPowerW(ratedPowerW: number, { phases, voltageV }: Supply): number {
  return isDc(ratedPowerW) ? LEAST_DC_W : Math.min(ratedPowerW, Math.ceil(LEAST_AC_A * phases * voltageV));
}

/** The profile, with zero for each limit that is too low for a car to charge at. A period may name its own phases. */
export function withoutLowLimits(profile: Profile, ratedPowerW: number, supply: Supply): Profile {
  const periods = profile.periods.map((period) => {
    const phases = period.phases ?? supply.phases;
    const leastW = leastPowerW(ratedPowerW, { ...supply, phases });
    const leastA = Math.min(LEAST_AC_A, leastW / (phases * supply.voltageV));
    return period.limit < (profile.unit === "W" ? leastW : leastA) ? { ...period, limit: 0 } : period;
  });
  return { ...profile, periods };
}
