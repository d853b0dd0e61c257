import { exceeds, lowest, merged, powerAt, scheduleOf } from "../../domain/power/schedule.ts";
import { nextRejection, type SessionPlan } from "../../domain/vehicles/plan.ts";
import { Problem } from "../../platform/problem.ts";
import { hasCode } from "../../stations/power/calls.ts";
import { clearSessionPlan, setSessionPlan } from "../../stations/power/plan.ts";
import { savePlan } from "../../store/vehicles/plans.ts";
import type { PlanningContext } from "./context.ts";
import type { Decision } from "./decide.ts";
import type { Member } from "./member.ts";

/**
 * Sends the plans so that the site's limit holds whichever of them get through: nobody is raised at any moment until
 * all who are to draw less have agreed. False if a charger did not take its plan, and the site must be planned again.
 */
export async function deliver(context: PlanningContext, decisions: Decision[], nowMs: number): Promise<boolean> {
  const news = decisions.filter((decision) => isNews(decision, nowMs));
  const lowering = news.filter(({ member, periods }) => exceeds(member.mayDraw, periods, nowMs));
  const raising = news.filter(({ member, periods }) => exceeds(periods, member.mayDraw, nowMs));
  const first = lowering.map((decision) => {
    // The only one to give way has nobody to wait for.
    if (!raising.includes(decision) || lowering.length === 1) return decision;
    const { member, periods, terms } = decision;
    return { member, periods: lowest([periods, member.mayDraw], nowMs, Infinity), terms: { ...terms, basis: "" } };
  });
  const sendAll = async (some: Decision[]): Promise<boolean> =>
    (await Promise.all(some.map((decision) => send(context, decision, nowMs)))).every(Boolean);

  if (!(await sendAll(first)) || !(await sendAll(news.filter((one) => !first.includes(one))))) return false;
  const same = decisions.filter((decision) => !news.includes(decision));
  await Promise.all(
    same.map(({ member, terms }) =>
      store(context, member, { renewAtMs: member.plan?.renewAtMs, ...terms, periods: member.plan?.periods ?? [] }),
    ),
  );
  return true;
}

/** Leaves a session that has no goal and shares no limit to the owner's limits. */
export async function release(context: PlanningContext, member: Member): Promise<void> {
  const { plan, session } = member;
  if (!plan) return;
  try {
    await clearSessionPlan(context, session);
    await store(context, member, { ...blankPlan(member), atOnce: plan.atOnce });
  } catch (error) {
    await noteFailure(context, member, plan, error);
  }
}

function isNews({ member: { plan, mayDraw }, periods }: Decision, nowMs: number): boolean {
  if (!plan?.periods.length || plan.unsure || plan.refusal || plan.basis === "") return true;
  if (nowMs >= (plan.renewAtMs ?? Infinity)) return true;
  return (
    exceeds(mayDraw, periods, nowMs) || exceeds(plan.periods, periods, nowMs) || exceeds(periods, plan.periods, nowMs)
  );
}

async function send(context: PlanningContext, { member, periods, terms }: Decision, nowMs: number): Promise<boolean> {
  const before = member.plan ?? blankPlan(member);
  // On disk first: after a crash, either plan may be the one that the charger has.
  const unsure = merged([member.mayDraw, periods], nowMs, (powersW) => Math.max(...powersW));
  await store(context, member, { ...before, unsure });
  try {
    const { renewAtMs } = await setSessionPlan(context, member.session, periods);
    const past = before.periods.filter(({ fromMs }) => fromMs < nowMs);
    const edgesMs = [...past, ...periods].map(({ fromMs }) => fromMs);
    const whole = scheduleOf(edgesMs, (atMs) => powerAt(atMs < nowMs ? past : periods, atMs));
    await store(context, member, { ...terms, periods: whole, renewAtMs });
    return true;
  } catch (error) {
    await noteFailure(context, member, hasCode(error, "noAnswer") ? { ...before, unsure } : before, error);
    return false;
  }
}

async function noteFailure(context: PlanningContext, member: Member, plan: SessionPlan, error: unknown): Promise<void> {
  if (!(error instanceof Problem)) throw error;
  await store(context, member, { ...plan, refusal: nextRejection(plan.refusal, error.message, context.clock.nowMs()) });
}

export function blankPlan({ goal, limits }: Member): SessionPlan {
  return { goal, periods: [], plannedAtMs: limits[0].fromMs, basis: "", company: "", uptake: 1, atOnce: [] };
}

async function store({ store, changes }: PlanningContext, member: Member, plan: SessionPlan): Promise<void> {
  await store.write(({ db }) => savePlan(db, member.session.id, plan));
  member.plan = plan;
  const { vehicle } = member;
  if (vehicle) changes.publish({ type: "plan", id: vehicle.id, audience: [vehicle.driver] });
}
