import type { Period } from "../../domain/power/schedule.ts";
import { price } from "../../domain/pricing/price.ts";
import type { Tariff } from "../../domain/pricing/tariff.ts";
import type { Session } from "../../domain/sessions/session.ts";
import type { SessionPlan } from "../../domain/vehicles/plan.ts";
import { usageOf } from "../planner/prices.ts";

export interface Saving {
  energyWh: number;
  cost: bigint;
  /** What the same energy would have cost, if charging had begun at the session's start. */
  costAtOnce: bigint;
}

/** From the bill once the session has ended, and until then from the plan's forecast. */
export function savingOf(session: Session, plan: SessionPlan, tariff: Tariff): Saving | undefined {
  const { endedAtMs, usage, cost, startedAtMs } = session;
  const figures = endedAtMs === null ? plan.forecast : { energyWh: usage.energyWh, cost };
  if (!figures || startedAtMs === null || !plan.goal || session.status === "expired") return undefined;
  const periods = untilDrawn(plan.atOnce, startedAtMs, figures.energyWh);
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

function untilDrawn(limits: Period[], startMs: number, energyWh: number): Period[] | undefined {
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
