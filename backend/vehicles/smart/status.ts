import { powerAt } from "../../domain/power/schedule.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { finishMs, type SessionPlan, toleranceWh } from "../../domain/vehicles/plan.ts";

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

/** Why a live session is charging or not. `isCheaperLater` compares the price now with that at its next power. */
export function stateOf(
  { status, control, powerW, usage }: Session,
  plan: SessionPlan | undefined,
  { nowMs, isCheaperLater }: { nowMs: number; isCheaperLater: boolean },
): ChargingState {
  const { periods = [], goal } = plan ?? {};
  if (control.stopReason) return "stopping";
  if (status === "starting") return "starting";
  if (nowMs < (plan?.waitsUntilMs ?? 0)) return "waitingForStateOfCharge";
  if (goal && !plan?.shortfall && finishMs(periods) <= nowMs) return "stopping";
  if (powerAt(periods, nowMs) === 0)
    return isCheaperLater && !control.isChargeNow ? "waitingForPrice" : "waitingForPower";
  // The reading that shows the end of a pause takes a while to come.
  const isSettled = (periods.findLast(({ fromMs }) => fromMs <= nowMs)?.fromMs ?? 0) < nowMs - 3 * 60_000;
  if (powerW === 0 && usage.idleSeconds > 0 && isSettled) return "notDrawing";
  if (!goal || periods.length === 0) return "charging";
  if (control.isChargeNow) return "chargingNow";
  const minimumWh = goal.energyWh - ((goal.targetPercent - goal.minimumPercent) * goal.batteryWh) / 100;
  return usage.energyWh < minimumWh ? "chargingToMinimum" : "chargingToPlan";
}

/** `target` if the plan did what it was for. Anything else ended it early. */
export function endReasonOf({ endedAtMs, usage, control }: Session, { goal }: SessionPlan): string | null {
  if (endedAtMs === null || !goal) return null;
  if (usage.energyWh >= goal.energyWh - toleranceWh(goal)) return "target";
  // A silent charger was taken to have followed its plan, and its closing register says otherwise.
  return control.stopReason === "target" ? "vehicle" : (control.stopReason ?? "unplugged");
}
