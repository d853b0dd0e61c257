import { type Leg, ratedPowerForW } from "../replay/legs.ts";
import type { EnergyUnit } from "./parse-energy.ts";
import { MAX_PLAUSIBLE_POWER_W } from "./plausibility.ts";

/** More than any vehicle's battery holds. */
const IMPOSSIBLE_ENERGY_WH = 1_000_000;
/** Read in Wh instead, an ordinary session would move a car less than a kilometre. */
const MAX_ORDINARY_ENERGY_WH = 150_000;
const MIN_ORDINARY_POWER_W = 1000;

/** Works out a missing unit from the sessions as they would be in kWh. Undefined if most of them leave it open. */
export function inferEnergyUnit(inKwh: Leg[]): { unit: EnergyUnit; reason: string } | undefined {
  const charged = inKwh.filter(({ energyWh }) => energyWh > 0);
  const mostAre = (test: (session: Leg) => boolean): boolean => charged.filter(test).length > charged.length / 2;

  if (mostAre((one) => one.energyWh > IMPOSSIBLE_ENERGY_WH || ratedPowerForW(one) > MAX_PLAUSIBLE_POWER_W)) {
    return { unit: "Wh", reason: "only Wh is possible in that time" };
  }
  if (mostAre((one) => one.energyWh <= MAX_ORDINARY_ENERGY_WH && ratedPowerForW(one) >= MIN_ORDINARY_POWER_W)) {
    return { unit: "kWh", reason: "in Wh the sessions would have charged next to nothing" };
  }
  return undefined;
}
