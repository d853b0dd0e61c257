import { z } from "zod";
import { fromWatts, type Profile, type RateUnit, type Supply, toWatts } from "../../domain/power/profile.ts";

/* A limit as an owner gives it. */

export const requestedLimit = z.number().min(0).max(10_000).describe("0 pauses the charge");
export const requestedUnit = z.enum(["kW", "A"]).describe("Amperes are per phase");

type RequestedUnit = z.infer<typeof requestedUnit>;

export function rateUnitOf(requested: RequestedUnit): RateUnit {
  return requested === "kW" ? "W" : "A";
}

/** The period in the unit that the charger takes, rounded down. */
export function toPeriod(
  { startSeconds, limit }: { startSeconds: number; limit: number },
  requested: RequestedUnit,
  unit: RateUnit,
  supply: Supply,
): Profile["periods"][number] {
  const powerW = requested === "kW" ? toWatts(limit * 1000, "W", supply) : toWatts(limit, "A", supply);
  return {
    startSeconds,
    limit: unit === requested ? Math.floor(limit * 10 + 1e-6) / 10 : fromWatts(powerW, unit, supply),
    ...(unit === "A" && { phases: supply.phases }),
  };
}
