import { type SitePrice, siteCostOf } from "../../domain/power/energy-prices.ts";
import { exceeds, lowest, type Period, since, total, until } from "../../domain/power/schedule.ts";
import { price } from "../../domain/pricing/price.ts";
import type { Usage } from "../../domain/pricing/tariff.ts";
import type { SessionPlan } from "../../domain/vehicles/plan.ts";
import { planSite } from "../planner/plan-site.ts";
import { costOf, usageOf } from "../planner/prices.ts";
import type { Demand, Plan, SitePower } from "../planner/types.ts";
import { energyToTargetWh } from "./goal.ts";
import type { PlanInput } from "./plan-input.ts";
import { bestUptake, hasDrifted, latestUptake } from "./progress.ts";

/** A session's new plan. `periods` start now. */
export interface Decision {
  input: PlanInput;
  periods: Period[];
  /** What to store with them. */
  terms: Omit<SessionPlan, "periods">;
}

/** All sessions get new plans only if that saves more than this share of the cost. */
const MIN_SAVING_PER_MILLE = 2n;

/**
 * New plans for the sessions that need one. The others keep theirs unless that misses a deadline or costs more, so that
 * one arrival does not cause twenty new charging profiles.
 */
export function decide(site: Required<SitePower>, inputs: PlanInput[], siteDigest: string): Decision[] {
  const { nowMs, limitW, reserved, prices } = site;
  const changed = inputs.filter((input) => needsPlan(input, nowMs));
  if (changed.length === 0 && inputs.every(({ plan }) => plan?.company === siteDigest)) return [];

  const demands = new Map(inputs.map((input) => [input, demandOf(input, nowMs)]));
  const planFor = (some: PlanInput[], taken: Period[]): Decision[] => {
    const plans = planSite(
      { ...site, reserved: taken },
      some.map((input) => demands.get(input) as Demand),
    );
    return some.map((input, index) => decisionOf(input, plans[index] as Plan, site, siteDigest));
  };
  const joint = planFor(inputs, reserved);
  const kept = inputs.flatMap((input) => {
    if (!input.plan || changed.includes(input)) return [];
    const { periods, ...terms } = input.plan;
    return { input, periods: since(periods, nowMs), terms: { ...terms, company: siteDigest } };
  });
  const canAllWait = [...demands.values()].every(
    ({ needWh, minimumWh, cannotResume }) => needWh < Infinity && minimumWh === 0 && !cannotResume,
  );
  const capped = inputs.filter(({ stationLimits }) => stationLimits.some(({ powerW }) => powerW < Infinity));
  const isMaximumShared = new Set(capped.map(({ session }) => session.stationId)).size < capped.length;
  if (kept.length === 0 || !canAllWait || isMaximumShared) return joint;

  const taken = total([reserved, ...kept.map(({ periods }) => periods)], nowMs);
  if (exceeds(taken, [{ fromMs: nowMs, powerW: limitW }], nowMs)) return joint;
  const partial = [...kept, ...(changed.length > 0 ? planFor(changed, taken) : [])];
  const costs: CostOf[] = [
    ({ input, periods }) => costOf(periods, input.tariff),
    ({ periods }) => siteCostOf(periods, prices) ?? 0n,
  ];
  const isAsCheap = costs.every((cost) => isNoDearer(partial, joint, cost));
  return isAsCheap && partial.every(({ terms }) => !terms.shortfall) ? partial : joint;
}

function needsPlan(input: PlanInput, nowMs: number): boolean {
  const { plan, basis } = input;
  if (plan?.basis !== basis || plan.unsure || plan.refusal) return true;
  return nowMs >= Math.min(plan.renewAtMs ?? Infinity, plan.replanAtMs ?? Infinity) || hasDrifted(input, nowMs);
}

type CostOf = (decision: Decision) => bigint;

function isNoDearer(decisions: Decision[], cheapest: Decision[], cost: CostOf): boolean {
  const [own = 0n, least = 0n] = [decisions, cheapest].map((all) => all.reduce((sum, one) => sum + cost(one), 0n));
  return (own - least) * 1000n <= (least < 0n ? -least : least) * MIN_SAVING_PER_MILLE;
}

/** If a vehicle draws only a share of its planned power, its energy and budget are scaled up by that share. */
function demandOf(input: PlanInput, nowMs: number): Demand {
  const { goal, limits, leastW, tariff, session, waitsUntilMs, plan } = input;
  const arrival = { fromMs: Math.min(session.createdAtMs, plan?.periods[0]?.fromMs ?? nowMs), powerW: 0 };
  const unlimited = {
    needWh: Infinity,
    minimumWh: 0,
    deadlineMs: Infinity,
    limits,
    leastW,
    cannotResume: input.vehicle?.canResume === false,
    station: { id: session.stationId, limits: input.stationLimits },
    past: [arrival, ...(plan?.periods ?? []).filter(({ fromMs }) => fromMs < nowMs)],
    tariff,
    budget: 0n,
  };
  if (waitsUntilMs) return { ...unlimited, limits: [{ fromMs: nowMs, powerW: 0 }, ...since(limits, waitsUntilMs)] };
  if (!goal) return unlimited;
  const [usage, uptake] = [usageByNow(input, nowMs), latestUptake(input)];
  const needWh = Math.max(0, goal.energyWh - usage.energyWh);
  const aboveMinimumWh = energyToTargetWh(goal, goal.minimumPercent);
  const minimumWh = session.control.isChargeNow ? needWh : Math.max(0, needWh - aboveMinimumWh);
  const left = session.budget - tariff.startFee - price({ ...tariff, startFee: 0n }, usage);
  return {
    ...unlimited,
    deadlineMs: goal.deadlineMs,
    needWh: Math.ceil(needWh / uptake),
    minimumWh: Math.ceil(minimumWh / uptake),
    budget: left > 0n ? (left * 1000n) / BigInt(Math.round(uptake * 1000)) : 0n,
  };
}

/** The usage at the last reading, plus what the plan has allowed since. */
function usageByNow(input: PlanInput, nowMs: number): Usage {
  const { metered, plan, session } = input;
  const [first] = plan?.periods ?? [];
  const fromMs = Math.max(metered?.lastReadAtMs ?? nowMs, first?.fromMs ?? nowMs);
  const usage = metered?.usage ?? session.usage;
  if (!plan || fromMs >= nowMs) return usage;
  return usageAfter(input, usage, [...lowest([plan.periods], fromMs, nowMs), { fromMs: nowMs, powerW: 0 }]);
}

function usageAfter(input: PlanInput, usage: Usage, periods: Period[]): Usage {
  const [more, uptake] = [usageOf(periods, input.tariff), latestUptake(input)];
  return {
    energyWh: usage.energyWh + Math.round(more.energyWh * uptake),
    offPeakWh: usage.offPeakWh + Math.round(more.offPeakWh * uptake),
    chargingSeconds: usage.chargingSeconds + more.chargingSeconds,
    idleSeconds: usage.idleSeconds,
  };
}

function decisionOf(
  input: PlanInput,
  { periods, shortfall, replanAtMs, reachesGoalAtMs }: Plan,
  { nowMs, limitW, prices }: Required<SitePower>,
  siteDigest: string,
): Decision {
  const { goal, basis, tariff, waitsUntilMs } = input;
  const uptake = latestUptake(input);
  const usage = goal && usageAfter(input, usageByNow(input, nowMs), until(periods, reachesGoalAtMs ?? Infinity));
  const terms = {
    goal,
    basis,
    company: siteDigest,
    waitsUntilMs,
    replanAtMs,
    reachesGoalAtMs,
    sitePrices: goal && prices.length > 0 ? withPastPrices(input.plan?.sitePrices, prices, nowMs) : undefined,
    uptake,
    plannedAtMs: nowMs,
    atOnce: atOnceOf(input, limitW),
    forecast: usage ? { energyWh: usage.energyWh, cost: price(tariff, usage) } : undefined,
    shortfall: shortfall && { ...shortfall, missingWh: Math.ceil(shortfall.missingWh * uptake) },
  };
  return { input, periods, terms };
}

/** Prices that are given later do not change what the energy up to now has cost. */
function withPastPrices(earlier: SitePrice[] | undefined, prices: SitePrice[], nowMs: number): SitePrice[] {
  if (!earlier) return prices;
  const present = { fromMs: nowMs, perKwh: prices.findLast(({ fromMs }) => fromMs <= nowMs)?.perKwh ?? null };
  const all = [
    ...earlier.filter(({ fromMs }) => fromMs < nowMs),
    present,
    ...prices.filter(({ fromMs }) => fromMs > nowMs),
  ];
  return all.filter(({ perKwh }, index) => perKwh !== all[index - 1]?.perKwh);
}

/** The power with no plan: the limits at the start, capped at the most that the vehicle has been seen to draw. */
export function atOnceOf(input: PlanInput, siteLimitW: number): Period[] {
  const { plan, limits, vehicleW } = input;
  const uptake = bestUptake(input);
  const observedW =
    uptake < 1 ? Math.round(uptake * Math.max(...(plan?.periods ?? []).map(({ powerW }) => powerW))) : Infinity;
  const earlier = plan?.atOnce.length ? plan.atOnce : limits;
  return earlier.map(({ fromMs, powerW }) => ({ fromMs, powerW: Math.min(powerW, siteLimitW, vehicleW, observedW) }));
}
