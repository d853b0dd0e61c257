import { type Period, powerAt } from "../../domain/power/schedule.ts";
import type { Tariff } from "../../domain/pricing/tariff.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { finishMs, type SessionPlan, toleranceWh } from "../../domain/vehicles/plan.ts";
import { perKwhAt, pricePeriods } from "../planner/prices.ts";
import { energyToTargetWh } from "./battery.ts";
import { savingOf } from "./saving.ts";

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
  if (control.stopReason) return "stopping";
  if (status === "starting") return "starting";
  if (nowMs < (plan?.waitsUntilMs ?? 0)) return "waitingForStateOfCharge";
  if (goal && !plan?.shortfall && finishMs(periods) <= nowMs) return "stopping";
  if (powerAt(periods, nowMs) === 0) {
    const isCheaperLater = perKwhAt(tariff, resumeMs(periods, nowMs) ?? nowMs) < perKwhAt(tariff, nowMs);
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
  const endMs = Math.min(endedAtMs ?? Infinity, finishMs(plan.periods));
  const periods = plan.periods.filter(({ fromMs }) => fromMs < endMs);
  if (endMs < Infinity) periods.push({ fromMs: endMs, powerW: 0 });
  return {
    goal,
    periods,
    prices: pricePeriods(tariff, startedAtMs ?? createdAtMs, Math.max(goal.deadlineMs, periods.at(-1)?.fromMs ?? 0)),
    resumesAtMs: (isRunning && resumeMs(plan.periods, nowMs)) || null,
    finishesAtMs: endMs < Infinity ? endMs : null,
    shortfall: isRunning ? shortfall : null,
    saving: savingOf(session, plan, tariff),
    endReason: endReasonOf(session, plan),
  };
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
  return control.stopReason === "target" ? "vehicle" : (control.stopReason ?? "unplugged");
}
