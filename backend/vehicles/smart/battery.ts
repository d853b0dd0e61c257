import type { Goal } from "../../domain/vehicles/plan.ts";

/** The energy between a state of charge and the target. Negative above the target. */
export function energyToTargetWh(goal: Pick<Goal, "targetPercent" | "batteryWh">, percent: number): number {
  return ((goal.targetPercent - percent) * goal.batteryWh) / 100;
}

/** The estimated state of charge, in whole percent, once the session has delivered this energy. */
export function percentAfter({ targetPercent, energyWh, batteryWh }: Goal, deliveredWh: number): number {
  return Math.min(100, Math.round(targetPercent - (100 * (energyWh - deliveredWh)) / batteryWh));
}
