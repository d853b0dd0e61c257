import { energyWithinWh, powerAt } from "../../domain/power/schedule.ts";
import type { StopReason } from "../../domain/sessions/session.ts";
import { finishMs, type SessionPlan, toleranceWh } from "../../domain/vehicles/plan.ts";
import type { Member } from "./member.ts";

/* How a session is doing against its plan. All of it is judged as of the last reading, however old that is. */

/** A plan that is off by this share of the battery is made again, but no sooner than the gap after the last. */
const DRIFT_SHARE = 0.015;
const DRIFT_GAP_MS = 5 * 60_000;
/** Some chargers send no readings in a pause. After this long, the plan is taken to have been followed to its end. */
const SILENCE_MS = 15 * 60_000;
const LEAST_UPTAKE = 0.25;
/** A meter that is this near to the plan agrees with it. */
const FULL_UPTAKE = 0.97;
/** Over less, the rounding of a register says more than the vehicle does. */
const TELLING_WH = 500;

/** Why the session is over, if it is. */
export function reasonToEnd(member: Member, isOnline: boolean, nowMs: number): StopReason | undefined {
  const { goal, plan, metered, basis } = member;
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

export function hasDrifted({ goal, plan, metered }: Member, nowMs: number): boolean {
  if (!goal || !metered || !plan?.forecast || nowMs < plan.plannedAtMs + DRIFT_GAP_MS) return false;
  if (metered.lastReadAtMs >= finishMs(plan.periods)) return true;
  const comingWh = plan.uptake * energyWithinWh(plan.periods, metered.lastReadAtMs, Infinity);
  return Math.abs(plan.forecast.energyWh - metered.usage.energyWh - comingWh) > DRIFT_SHARE * goal.batteryWh;
}

/** When to look again though nothing is heard. */
export function nextLookMs({ plan }: Member, nowMs: number): number {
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

/** The share of the planned power that it took in each stretch long enough to tell, in order. */
function uptakes({ plan, metered }: Member): number[] {
  const [first, ...readings] = metered?.readings ?? [];
  if (!plan || !first) return [];
  let from = first;
  return readings.flatMap((to) => {
    const plannedWh = energyWithinWh(plan.periods, from.atMs, to.atMs);
    if (plannedWh < TELLING_WH) return [];
    const share = (to.energyWh - from.energyWh) / plannedWh;
    from = to;
    // A vehicle that takes nothing has paused, which says nothing of its power.
    return share < 0.02 ? [] : share >= FULL_UPTAKE ? 1 : Math.max(LEAST_UPTAKE, share);
  });
}

export function latestUptake(member: Member): number {
  return uptakes(member).at(-1) ?? 1;
}

/** Before it tapered off. */
export function bestUptake(member: Member): number {
  return Math.max(0, ...uptakes(member)) || 1;
}
