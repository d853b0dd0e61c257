import { sitePriceAt } from "../../domain/power/energy-prices.ts";
import { type Period, powerAt, until } from "../../domain/power/schedule.ts";
import { price } from "../../domain/pricing/price.ts";
import type { Tariff } from "../../domain/pricing/tariff.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { finishMs, plannedFinishMs, type SessionPlan, toleranceWh } from "../../domain/vehicles/plan.ts";
import { perKwhAt, pricePeriods, usageOf } from "../planner/prices.ts";
import { energyToTargetWh } from "./goal.ts";

export const CHARGING_STATES = [
  "unplugged",
  "pluggedIn",
  "starting",
  "waitingForStateOfCharge",
  "waitingForPrice",
  "waitingForPower",
  "chargingToMinimum",
  "chargingToPlan",
  "chargingNow",
  "charging",
  "notDrawing",
  "stopping",
] as const;

export type ChargingState = (typeof CHARGING_STATES)[number];

export type PlanSummary = NonNullable<ReturnType<typeof summarizePlan>>;

/** Why a live session is charging or not. */
export function stateOf(
  { status, control, powerW, usage }: Session,
  plan: SessionPlan | undefined,
  tariff: Tariff,
  nowMs: number,
): ChargingState {
  const { periods = [], goal } = plan ?? {};
  if (control.stop) return "stopping";
  if (status === "starting") return "starting";
  if (nowMs < (plan?.waitsUntilMs ?? 0)) return "waitingForStateOfCharge";
  if (goal && !plan?.shortfall && finishMs(periods) <= nowMs) return "stopping";
  if (powerAt(periods, nowMs) === 0) {
    const [laterMs, sitePrices] = [resumeMs(periods, nowMs) ?? nowMs, plan?.sitePrices ?? []];
    const isCheaperLater =
      perKwhAt(tariff, laterMs) < perKwhAt(tariff, nowMs) ||
      sitePriceAt(sitePrices, laterMs) < sitePriceAt(sitePrices, nowMs);
    return isCheaperLater && !control.isChargeNow ? "waitingForPrice" : "waitingForPower";
  }
  // The reading that shows the end of a pause takes a while to come.
  const isPeriodOld = (periods.findLast(({ fromMs }) => fromMs <= nowMs)?.fromMs ?? 0) < nowMs - 3 * 60_000;
  if (powerW === 0 && usage.idleSeconds > 0 && isPeriodOld) return "notDrawing";
  if (!goal || periods.length === 0) return "charging";
  if (control.isChargeNow) return "chargingNow";
  const minimumWh = goal.energyWh - energyToTargetWh(goal, goal.minimumPercent);
  return usage.energyWh < minimumWh ? "chargingToMinimum" : "chargingToPlan";
}

/** The plan as the driver sees it, up to the end of charging. Undefined if it has no goal, or no periods yet. */
export function summarizePlan(session: Session, plan: SessionPlan, tariff: Tariff, nowMs: number) {
  const { goal, shortfall = null } = plan;
  const { endedAtMs, startedAtMs, createdAtMs } = session;
  const isRunning = endedAtMs === null;
  if (!goal || (plan.periods.length === 0 && isRunning)) return undefined;
  // What the plan would allow after the pause, a vehicle that cannot resume will not draw.
  const isStranded = isRunning && shortfall?.cause === "pause";
  const endMs = Math.min(
    endedAtMs ?? Infinity,
    plannedFinishMs(plan),
    isStranded ? pauseMs(plan.periods, nowMs) : Infinity,
  );
  const periods = until(plan.periods, endMs);
  return {
    goal,
    periods,
    prices: pricePeriods(tariff, startedAtMs ?? createdAtMs, Math.max(goal.deadlineMs, periods.at(-1)?.fromMs ?? 0)),
    resumesAtMs: (isRunning && resumeMs(plan.periods, nowMs)) || null,
    isUnbroken: plan.reachesGoalAtMs !== undefined && shortfall?.cause !== "pause",
    finishesAtMs: endMs < Infinity ? endMs : null,
    shortfall: isRunning ? shortfall : null,
    saving: isStranded ? undefined : savingOf(session, plan, tariff),
    endReason: endReasonOf(session, plan),
  };
}

/** When the current pause began, or else when the next one does. */
function pauseMs(periods: Period[], nowMs: number): number {
  const isUnended = (index: number): boolean => (periods[index + 1]?.fromMs ?? Infinity) > nowMs;
  return periods.find(({ powerW }, index) => powerW === 0 && isUnended(index))?.fromMs ?? Infinity;
}

/** When the current pause ends, if there is one and it does. */
function resumeMs(periods: Period[], nowMs: number): number | undefined {
  const next = periods.findIndex(({ fromMs }) => fromMs > nowMs);
  return periods[next - 1]?.powerW === 0 ? periods[next]?.fromMs : undefined;
}

/** `target` if the plan reached its goal. Any other reason ended it early. */
function endReasonOf({ endedAtMs, usage, control }: Session, { goal }: SessionPlan): string | null {
  if (endedAtMs === null || !goal) return null;
  if (usage.energyWh >= goal.energyWh - toleranceWh(goal)) return "target";
  // We assumed that a silent charger had followed its plan, but its closing register shows less energy.
  return control.stop?.reason === "target" ? "vehicle" : (control.stop?.reason ?? "unplugged");
}

/**
 * From the bill once the session has ended, and until then from the plan's forecast. `costAtOnce` is what the same
 * energy would have cost, if charging had begun at the session's start.
 */
function savingOf(session: Session, plan: SessionPlan, tariff: Tariff) {
  const { endedAtMs, usage, cost, startedAtMs } = session;
  const figures = endedAtMs === null ? plan.forecast : { energyWh: usage.energyWh, cost };
  if (!figures || startedAtMs === null || !plan.goal || session.status === "expired") return undefined;
  const periods = periodsUntilDrawn(plan.atOnce, startedAtMs, figures.energyWh);
  if (!periods) return undefined;
  const { energyWh } = figures;
  const offPeakWh = Math.min(usageOf(periods, tariff).offPeakWh, energyWh);
  const chargingMs = periods.reduce(
    (sumMs, { fromMs, powerW }, index) => sumMs + (powerW > 0 ? (periods[index + 1]?.fromMs ?? fromMs) - fromMs : 0),
    0,
  );
  // Rounded down, as on a bill.
  const atOnce = { energyWh, offPeakWh, chargingSeconds: Math.floor(chargingMs / 1000), idleSeconds: 0 };
  return { ...figures, costAtOnce: price(tariff, atOnce) };
}

/** The limits from a start until they have delivered an energy. Undefined if they never do. */
export function periodsUntilDrawn(limits: Period[], startMs: number, energyWh: number): Period[] | undefined {
  const periods = limits.map((period, index) => (index === 0 ? { ...period, fromMs: startMs } : period));
  let leftWms = energyWh * 3_600_000;
  for (const [index, { fromMs, powerW }] of periods.entries()) {
    if (powerW === 0) continue;
    const [endMs, nextMs] = [fromMs + Math.round(leftWms / powerW), periods[index + 1]?.fromMs ?? Infinity];
    if (endMs <= nextMs) return [...periods.slice(0, index + 1), { fromMs: endMs, powerW: 0 }];
    leftWms -= powerW * (nextMs - fromMs);
  }
  return undefined;
}
