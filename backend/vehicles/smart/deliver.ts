import { exceeds, lowest, merged, type Period, powerAt, scheduleOf } from "../../domain/power/schedule.ts";
import { nextRejection, type SessionPlan } from "../../domain/vehicles/plan.ts";
import { Problem } from "../../platform/problem.ts";
import { hasCode } from "../../stations/power/calls.ts";
import { clearSessionPlan, setSessionPlan } from "../../stations/power/plan.ts";
import { guards } from "../../store/guards.ts";
import { findPlan, savePlan } from "../../store/vehicles/plans.ts";
import { emitPlanEvents } from "../events.ts";
import type { SiteContext } from "./context.ts";
import type { Decision } from "./decide.ts";
import type { PlanInput } from "./plan-input.ts";
import { SiteTakenOver, writeForSite } from "./site-guard.ts";

/**
 * Sends the plans so that the site's limit holds whichever of them arrive: chargers whose limit falls confirm it before
 * any other limit is raised. False if a charger did not accept its plan, and the site must be planned again.
 */
export async function deliver(context: SiteContext, decisions: Decision[], nowMs: number): Promise<boolean> {
  const toSend = decisions.filter((decision) => mustSend(decision, nowMs));
  const lowering = toSend.filter(({ input, periods }) => exceeds(input.mayDraw, periods, nowMs));
  const raising = toSend.filter(({ input, periods }) => exceeds(periods, input.mayDraw, nowMs));
  const first = lowering.map((decision) => {
    // If only one limit falls, that charger can get its whole plan in one message.
    if (!raising.includes(decision) || lowering.length === 1) return decision;
    const { input, periods, terms } = decision;
    return { input, periods: lowest([periods, input.mayDraw], nowMs, Infinity), terms: { ...terms, basis: "" } };
  });
  const sendAll = async (some: Decision[]): Promise<boolean> =>
    (await Promise.all(some.map((decision) => send(context, decision, nowMs)))).every(Boolean);

  if (!(await sendAll(first)) || !(await sendAll(toSend.filter((one) => !first.includes(one))))) return false;
  const unchanged = decisions.filter((decision) => !toSend.includes(decision));
  await Promise.all(
    unchanged.map(({ input, terms }) =>
      storePlan(context, input, { renewAtMs: input.plan?.renewAtMs, ...terms, periods: input.plan?.periods ?? [] }),
    ),
  );
  return true;
}

/** Removes the plan of a session that has no goal and shares no limit. Only the owner's limits then apply. */
export async function clearPlan(context: SiteContext, input: PlanInput): Promise<void> {
  const { plan, session } = input;
  if (!plan) return;
  try {
    await clearSessionPlan(context, session);
    await storePlan(context, input, { ...blankPlan(input), atOnce: plan.atOnce });
  } catch (error) {
    await recordFailure(context, input, plan, error);
  }
}

function mustSend({ input: { plan, mayDraw }, periods }: Decision, nowMs: number): boolean {
  if (!plan?.periods.length || plan.unsure || plan.refusal || plan.basis === "") return true;
  if (nowMs >= (plan.renewAtMs ?? Infinity)) return true;
  return (
    exceeds(mayDraw, periods, nowMs) || exceeds(plan.periods, periods, nowMs) || exceeds(periods, plan.periods, nowMs)
  );
}

async function send(context: SiteContext, { input, periods, terms }: Decision, nowMs: number): Promise<boolean> {
  const before = input.plan ?? blankPlan(input);
  // Stored before it is sent: after a crash, the charger may have either plan.
  const unsure = merged([input.mayDraw, periods], nowMs, (powersW) => Math.max(...powersW));
  await storePlan(context, input, { ...before, unsure });
  try {
    const { renewAtMs } = await setSessionPlan(context, input.session, periods);
    const past = before.periods.filter(({ fromMs }) => fromMs < nowMs);
    const edgesMs = [...past, ...periods].map(({ fromMs }) => fromMs);
    const whole = scheduleOf(edgesMs, (atMs) => powerAt(atMs < nowMs ? past : periods, atMs));
    await storePlan(context, input, { ...terms, periods: whole, renewAtMs });
    return true;
  } catch (error) {
    if (error instanceof SiteTakenOver) await markUnsure(context, input, unsure, nowMs);
    await recordFailure(context, input, hasCode(error, "noAnswer") ? { ...before, unsure } : before, error);
    return false;
  }
}

/** Our plan may have reached the charger after that of the node which has taken the site over. That node then sends its own again. */
function markUnsure(
  { store, site, changes }: SiteContext,
  { session }: PlanInput,
  ours: Period[],
  nowMs: number,
): Promise<void> {
  return store.write(
    async ({ db, afterCommit }) => {
      const plan = await findPlan(db, session.id);
      if (!plan) return;
      const unsure = merged([plan.unsure ?? plan.periods, ours], nowMs, (powersW) => Math.max(...powersW));
      await savePlan(db, session.id, { ...plan, unsure });
      afterCommit(() => changes.publish({ type: "station", id: session.stationId }));
    },
    { guard: guards.site(site.id) },
  );
}

async function recordFailure(context: SiteContext, input: PlanInput, plan: SessionPlan, error: unknown): Promise<void> {
  if (!(error instanceof Problem)) throw error;
  await storePlan(context, input, {
    ...plan,
    refusal: nextRejection(plan.refusal, error.message, context.clock.nowMs()),
  });
}

export function blankPlan({ goal, limits }: PlanInput): SessionPlan {
  return { goal, periods: [], plannedAtMs: limits[0].fromMs, basis: "", company: "", uptake: 1, atOnce: [] };
}

async function storePlan(context: SiteContext, input: PlanInput, plan: SessionPlan): Promise<void> {
  const { changes } = context;
  const { session, vehicle } = input;
  await writeForSite(context, async (tx) => {
    await savePlan(tx.db, session.id, plan);
    if (vehicle) await emitPlanEvents(context, tx, { session, vehicle }, input.plan, plan);
  });
  input.plan = plan;
  if (vehicle) changes.publish({ type: "plan", id: vehicle.id, audience: [vehicle.driver] });
}
