import { energyWithinWh, powerAt } from "../../domain/power/schedule.ts";
import type { StopReason } from "../../domain/sessions/control.ts";
import { finishMs, plannedFinishMs, type SessionPlan, toleranceWh } from "../../domain/vehicles/plan.ts";
import type { PlanInput } from "./plan-input.ts";

/* Compares a session with its plan, as of the last reading, however old that is. */

/** A plan that is off by this share of the battery is made again, but at most once per gap. */
const DRIFT_SHARE = 0.015;
const DRIFT_GAP_MS = 5 * 60_000;
/** Some chargers send no readings in a pause. After this long, we assume that the plan was followed to its end. */
const SILENCE_MS = 15 * 60_000;
const MIN_UPTAKE = 0.25;
/** A share above this counts as the full planned power. */
const FULL_UPTAKE = 0.97;
/** Over less energy, the register's rounding is too large to measure the share. */
const MIN_INTERVAL_WH = 500;

/** Why the session is over, if it is. */
export function reasonToEnd(input: PlanInput, isOnline: boolean, nowMs: number): StopReason | undefined {
  const { goal, plan, metered, basis } = input;
  if (!goal || !metered) return undefined;
  const needWh = goal.energyWh - metered.usage.energyWh;
  if (needWh <= 0) return "target";
  if (plan?.basis !== basis) return undefined;

  const endMs = finishMs(plan.periods);
  const isRead = metered.lastReadAtMs >= endMs;
  if (isRead || (isOnline && nowMs >= endMs + SILENCE_MS)) {
    const unreadWh = plan.uptake * energyWithinWh(plan.periods, metered.lastReadAtMs, Infinity);
    if (needWh - unreadWh <= toleranceWh(goal)) return "target";
    if (plan.shortfall?.cause === "budget") return "budget";
  }
  return metered.lastReadAtMs >= goal.deadlineMs &&
    metered.activity === "pausedByVehicle" &&
    isAllowed(plan, metered.lastReadAtMs)
    ? "vehicle"
    : undefined;
}

function isAllowed({ periods }: SessionPlan, atMs: number): boolean {
  return powerAt(periods, atMs) > 0 && powerAt(periods, atMs - 60_000) > 0;
}

export function hasDrifted({ goal, plan, metered }: PlanInput, nowMs: number): boolean {
  if (!goal || !metered || !plan?.forecast || nowMs < plan.plannedAtMs + DRIFT_GAP_MS) return false;
  if (metered.lastReadAtMs >= finishMs(plan.periods)) return true;
  const comingWh = plan.uptake * energyWithinWh(plan.periods, metered.lastReadAtMs, plannedFinishMs(plan));
  return Math.abs(plan.forecast.energyWh - metered.usage.energyWh - comingWh) > DRIFT_SHARE * goal.batteryWh;
}

/** When to review the session again, even if nothing changes. */
export function nextReviewMs({ plan }: PlanInput, nowMs: number): number {
  if (!plan) return Infinity;
  const { periods, plannedAtMs, renewAtMs = Infinity, waitsUntilMs = Infinity, refusal } = plan;
  const timesMs = [
    finishMs(periods) + SILENCE_MS,
    plannedAtMs + DRIFT_GAP_MS,
    renewAtMs,
    waitsUntilMs,
    refusal?.retryAtMs ?? Infinity,
  ];
  return Math.min(...timesMs.filter((atMs) => atMs > nowMs));
}

/** The share of the planned power that it drew in each interval that is long enough to measure, in order. */
function uptakes(input: PlanInput): number[] {
  const { plan, metered } = input;
  const [first, ...readings] = metered?.readings ?? [];
  if (!plan || !first) return [];
  let from = first;
  return readings.flatMap((to) => {
    const plannedWh = energyWithinWh(plan.periods, from.atMs, to.atMs);
    if (plannedWh < MIN_INTERVAL_WH) return [];
    const share = (to.energyWh - from.energyWh) / plannedWh;
    from = to;
    // A vehicle that draws nothing has paused, which does not show its maximum power.
    return share < 0.02 ? [] : share >= FULL_UPTAKE ? 1 : Math.max(MIN_UPTAKE * expectedUptake(input), share);
  });
}

/** Below 1 for a vehicle that takes less than the least that its charger can offer. */
function expectedUptake({ vehicleW, leastW }: PlanInput): number {
  return Math.min(1, vehicleW / leastW);
}

export function latestUptake(input: PlanInput): number {
  return uptakes(input).at(-1) ?? expectedUptake(input);
}

/** The highest share, from before the power tapered off. */
export function bestUptake(input: PlanInput): number {
  return Math.max(0, ...uptakes(input)) || 1;
}
