import { exceeds, lowest, type Period, since, total } from "../../domain/power/schedule.ts";
import { price } from "../../domain/pricing/price.ts";
import type { Usage } from "../../domain/pricing/tariff.ts";
import type { SessionPlan } from "../../domain/vehicles/plan.ts";
import { planSite } from "../planner/plan-site.ts";
import { costOf, usageOf } from "../planner/prices.ts";
import type { Demand, Plan, Site } from "../planner/types.ts";
import { energyToTargetWh } from "./battery.ts";
import type { Member } from "./member.ts";
import { bestUptake, hasDrifted, latestUptake } from "./progress.ts";

/** A member's plan as it is to be. `periods` run from now. */
export interface Decision {
  member: Member;
  periods: Period[];
  /** What to store with them. */
  terms: Omit<SessionPlan, "periods">;
}

/** Moving everybody is worth it only for more than this share of the cost. */
const WORTHWHILE_PER_MILLE = 2n;

/**
 * New plans for those that need one. The others keep theirs if that costs nobody a deadline or money, so that one
 * arrival is not twenty new profiles.
 */
export function decide(site: Required<Site>, members: Member[], company: string): Decision[] {
  const { nowMs, limitW, reserved } = site;
  const changed = members.filter((member) => needsPlan(member, nowMs));
  if (changed.length === 0 && members.every(({ plan }) => plan?.company === company)) return [];

  const demands = new Map(members.map((member) => [member, demandOf(member, nowMs)]));
  const planFor = (some: Member[], taken: Period[]): Decision[] => {
    const plans = planSite(
      { nowMs, limitW, reserved: taken },
      some.map((member) => demands.get(member) as Demand),
    );
    return some.map((member, index) => decisionOf(member, plans[index] as Plan, site, company));
  };
  const joint = planFor(members, reserved);
  const kept = members.flatMap((member) => {
    if (!member.plan || changed.includes(member)) return [];
    const { periods, ...terms } = member.plan;
    return { member, periods: since(periods, nowMs), terms: { ...terms, company } };
  });
  const isPatient = [...demands.values()].every(({ needWh, minimumWh }) => needWh < Infinity && minimumWh === 0);
  if (kept.length === 0 || !isPatient) return joint;

  const taken = total([reserved, ...kept.map(({ periods }) => periods)], nowMs);
  if (exceeds(taken, [{ fromMs: nowMs, powerW: limitW }], nowMs)) return joint;
  const modest = [...kept, ...(changed.length > 0 ? planFor(changed, taken) : [])];
  const isAsCheap = costOfAll(modest) * 1000n <= costOfAll(joint) * (1000n + WORTHWHILE_PER_MILLE);
  return isAsCheap && modest.every(({ terms }) => !terms.shortfall) ? modest : joint;
}

function needsPlan(member: Member, nowMs: number): boolean {
  const { plan, basis } = member;
  if (plan?.basis !== basis || plan.unsure || plan.refusal) return true;
  return nowMs >= (plan.renewAtMs ?? Infinity) || hasDrifted(member, nowMs);
}

function costOfAll(decisions: Decision[]): bigint {
  return decisions.reduce((sum, { member, periods }) => sum + costOf(periods, member.tariff), 0n);
}

/** A vehicle that takes only a share of its power is planned that much more, and billed only for the share. */
function demandOf(member: Member, nowMs: number): Demand {
  const { goal, limits, tariff, session, waitsUntilMs } = member;
  const greedy = { needWh: Infinity, minimumWh: 0, deadlineMs: Infinity, limits, tariff, budget: 0n };
  if (waitsUntilMs) return { ...greedy, limits: [{ fromMs: nowMs, powerW: 0 }, ...since(limits, waitsUntilMs)] };
  if (!goal) return greedy;
  const [usage, uptake] = [usageByNow(member, nowMs), latestUptake(member)];
  const needWh = Math.max(0, goal.energyWh - usage.energyWh);
  const aboveMinimumWh = energyToTargetWh(goal, goal.minimumPercent);
  const minimumWh = session.control.isChargeNow ? needWh : Math.max(0, needWh - aboveMinimumWh);
  const left = session.budget - tariff.startFee - price({ ...tariff, startFee: 0n }, usage);
  return {
    limits,
    tariff,
    deadlineMs: goal.deadlineMs,
    needWh: Math.ceil(needWh / uptake),
    minimumWh: Math.ceil(minimumWh / uptake),
    budget: left > 0n ? (left * 1000n) / BigInt(Math.round(uptake * 1000)) : 0n,
  };
}

/** The last reading, and what the plan has allowed since. */
function usageByNow(member: Member, nowMs: number): Usage {
  const { metered, plan, session } = member;
  const [first] = plan?.periods ?? [];
  const fromMs = Math.max(metered?.lastReadAtMs ?? nowMs, first?.fromMs ?? nowMs);
  const usage = metered?.usage ?? session.usage;
  if (!plan || fromMs >= nowMs) return usage;
  return after(member, usage, [...lowest([plan.periods], fromMs, nowMs), { fromMs: nowMs, powerW: 0 }]);
}

function after(member: Member, usage: Usage, periods: Period[]): Usage {
  const [more, uptake] = [usageOf(periods, member.tariff), latestUptake(member)];
  return {
    energyWh: usage.energyWh + Math.round(more.energyWh * uptake),
    offPeakWh: usage.offPeakWh + Math.round(more.offPeakWh * uptake),
    chargingSeconds: usage.chargingSeconds + more.chargingSeconds,
    idleSeconds: usage.idleSeconds,
  };
}

function decisionOf(member: Member, { periods, shortfall }: Plan, { nowMs, limitW }: Site, company: string): Decision {
  const { goal, basis, tariff, waitsUntilMs } = member;
  const uptake = latestUptake(member);
  const usage = goal && after(member, usageByNow(member, nowMs), periods);
  const terms = {
    goal,
    basis,
    company,
    waitsUntilMs,
    uptake,
    plannedAtMs: nowMs,
    atOnce: atOnceOf(member, limitW),
    forecast: usage ? { energyWh: usage.energyWh, cost: price(tariff, usage) } : undefined,
    shortfall: shortfall && { ...shortfall, missingWh: Math.ceil(shortfall.missingWh * uptake) },
  };
  return { member, periods, terms };
}

/** Within its limits as they were at first, and no faster than the vehicle has shown that it can charge. */
export function atOnceOf(member: Member, siteLimitW: number): Period[] {
  const { plan, limits } = member;
  const uptake = bestUptake(member);
  const shownW =
    uptake < 1 ? Math.round(uptake * Math.max(...(plan?.periods ?? []).map(({ powerW }) => powerW))) : Infinity;
  const earlier = plan?.atOnce.length ? plan.atOnce : limits;
  return earlier.map(({ fromMs, powerW }) => ({ fromMs, powerW: Math.min(powerW, siteLimitW, shownW) }));
}
