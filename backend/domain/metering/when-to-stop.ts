import type { Period } from "../power/schedule.ts";
import { lastsUntil, planCutOff } from "./cut-off.ts";
import { planCutOffUnderLimits } from "./cut-off-under-limits.ts";
import { SAMPLE_ROUNDING_WH, STANDBY_POWER_W } from "./tolerances.ts";
import type { MeteringContext, Pause, Running } from "./types.ts";

/** What the limits that we have sent mean for a session's bill and for its cut-off. */
export interface PowerLimits {
  /** When it is held below the least that a car can draw, past and future. */
  pauses: Pause[];
  /** When its limit rises, or may have risen, and to what. */
  lifts: Period[];
  /** Its limit, if the station has a maximum that its connectors share. */
  shared?: Period[];
}

/** Who pays for a charge, and so what it may use. */
export type Payer =
  | { is: "driver"; budget: bigint }
  | { is: "owner" }
  /** Until `notBeforeMs`, the message that shows a payer may still be on its way. */
  | { is: "nobody"; notBeforeMs: number };

/**
 * When to tell the charger to stop. Infinite if never, on present knowledge.
 * @param wakeAtMs When this will be asked again in any case. A later time need not be exact.
 */
export function whenToStop(
  running: Running,
  context: MeteringContext & PowerLimits,
  payer: Payer,
  nowMs: number,
  wakeAtMs?: number,
): number {
  if (running.ended || payer.is === "owner") return Infinity;
  if (payer.is === "nobody") return isDrawing(running) ? Math.max(nowMs, payer.notBeforeMs) : Infinity;

  const { tariff, ratedPowerW, pauses, lifts, shared } = context;
  // A charger that has charged on through one pause is not trusted to keep the rest.
  const { activity, lastReadAtMs } = running;
  const ignoresPauses =
    activity === "charging" && pauses.some(({ fromMs, toMs }) => fromMs < lastReadAtMs && lastReadAtMs < toMs);
  const metered = { ...running, pauses: ignoresPauses ? [] : pauses };
  const input = { metered, tariff, ratedPowerW, budget: payer.budget, nowMs };
  const isFarOff = wakeAtMs !== undefined && lastsUntil(input, wakeAtMs);
  const atPresentPowerMs = isFarOff ? Infinity : (planCutOff(input).stopAtMs ?? Infinity);
  return Math.min(atPresentPowerMs, planCutOffUnderLimits(input, lifts, shared));
}

function isDrawing({ usage, powerW = 0 }: Running): boolean {
  return usage.energyWh > SAMPLE_ROUNDING_WH || powerW > STANDBY_POWER_W;
}
