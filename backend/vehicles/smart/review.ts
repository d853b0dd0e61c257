import { lowest, type Period, total } from "../../domain/power/schedule.ts";
import type { StopReason } from "../../domain/sessions/session.ts";
import { errorSummary } from "../../platform/error-summary.ts";
import { askToStop, getSession } from "../../sessions/lifecycle/requests.ts";
import { isHeld } from "../../stations/power/hold.ts";
import { findAllowed, findOwnerLimits, findRunningSessions } from "../../stations/power/in-force.ts";
import { findProfiles } from "../../store/stations/charging-profiles.ts";
import { findConnectors, findStation } from "../../store/stations/stations.ts";
import { savePlan } from "../../store/vehicles/plans.ts";
import { refreshStateOfCharge } from "../state-of-charge.ts";
import type { PlanningContext, Site } from "./context.ts";
import { atOnceOf, decide } from "./decide.ts";
import { blankPlan, deliver, release } from "./deliver.ts";
import { setHolds } from "./holds.ts";
import { digest, type Member, readMember } from "./member.ts";
import { nextLookMs, reasonToEnd } from "./progress.ts";

export interface Review {
  /** The sessions and vehicles whose changes call for the next. */
  watchedIds: string[];
  dueAtMs: number;
}

/** A stay can come near, or an owner's limit move on, with nothing being stored. */
const LOOK_AGAIN_MS = 5 * 60_000;
const ASK_ENDPOINT_MS = 15 * 60_000;
const IDLE_OUTLOOK_MS = 7 * 86_400_000;

/** Brings a site's chargers in line with all that is stored. Safe to call at any time, but not twice at once. */
export async function reviewSite(context: PlanningContext, site: Site): Promise<Review> {
  const { clock, chargers } = context;
  const isLimited = site.limitW < Infinity;
  const setAllHolds = (): Promise<number[]> =>
    Promise.all(site.stationIds.map((id) => setHolds(context, id, isLimited)));
  const retriesMs = isLimited ? await setAllHolds() : [];

  const nowMs = Math.floor(clock.nowMs() / 1000) * 1000;
  const { members, idle } = await survey(context, site, nowMs);
  const steerable: Member[] = [];
  for (const member of members) {
    const { session, plan, goal } = member;
    if (session.control.stopReason || (session.status !== "charging" && !session.control.isGift)) continue;
    askEndpoint(context, member, nowMs);
    const isOnline = chargers.isOnline(session.stationId);
    const reason = reasonToEnd(member, isOnline, nowMs);
    if (reason) await end(context, member, reason, site);
    else if (!isOnline || clock.nowMs() < (plan?.refusal?.retryAtMs ?? 0)) continue;
    else if (isLimited || goal || member.waitsUntilMs) steerable.push(member);
    else if (plan?.periods.length || plan?.unsure || plan?.goal) await release(context, member);
  }

  // Whoever cannot be told anything is counted at all that they may still draw.
  const fixed = members.filter((member) => isLimited && !steerable.includes(member));
  const others = [...idle, ...fixed.map(({ session, mayDraw }): [string, Period[]] => [session.id, mayDraw])];
  const drawing = others.filter(([, periods]) => periods.some(({ powerW }) => powerW > 0));
  const reserved = total(
    drawing.map(([, periods]) => periods),
    nowMs,
  );
  const company = digest([
    site.limitW,
    steerable.map(({ session }) => session.id),
    drawing.map(([id]) => id),
    reserved.at(-1)?.powerW,
  ]);
  const decisions = decide({ nowMs, limitW: site.limitW, reserved }, steerable, company);
  const isDelivered = await deliver(context, decisions, nowMs);
  if (!isLimited) retriesMs.push(...(await setAllHolds()));

  const looksMs = members.map((member) => nextLookMs(member, nowMs));
  const asksMs = members.map(nextAskMs).filter((atMs) => atMs > nowMs);
  return {
    watchedIds: members.flatMap(({ session }) => [session.id, session.vehicleId ?? []].flat()),
    dueAtMs: isDelivered ? Math.min(nowMs + LOOK_AGAIN_MS, ...retriesMs, ...looksMs, ...asksMs) : nowMs,
  };
}

/** The running sessions, and what a new one could draw at each of the other connectors. */
async function survey(
  context: PlanningContext,
  { stationIds, limitW }: Site,
  nowMs: number,
): Promise<{ members: Member[]; idle: Map<string, Period[]> }> {
  const { db } = context.store;
  const members: Member[] = [];
  const idle = new Map<string, Period[]>();
  for (const stationId of stationIds) {
    const running = await findRunningSessions(db, stationId);
    for (const session of running) members.push(await readMember(context, { ...session, stationId }, nowMs));
    if (limitW === Infinity) continue;
    const rated = [{ fromMs: 0, powerW: (await findStation(db, stationId))?.ratedPowerW ?? 0 }];
    const profiles = await findProfiles(db, stationId);
    for (const { connectorId } of await findConnectors(db, stationId)) {
      if (connectorId === 0 || running.some((session) => session.connectorId === connectorId)) continue;
      const span = { connectorId, fromMs: nowMs, toMs: nowMs + IDLE_OUTLOOK_MS };
      const allowed = await (isHeld(profiles, connectorId) ? findAllowed : findOwnerLimits)(db, stationId, span);
      const mostW = Math.max(...lowest([allowed, rated], nowMs, Infinity).map(({ powerW }) => powerW));
      idle.set(`${connectorId} ${stationId}`, [{ fromMs: nowMs, powerW: mostW }]);
    }
  }
  return { members: members.sort((a, b) => a.session.number - b.session.number), idle };
}

function end(context: PlanningContext, member: Member, reason: StopReason, { limitW }: Site): Promise<void> {
  const { session, goal, plan = blankPlan(member) } = member;
  return context.store.write(async (tx) => {
    await savePlan(tx.db, session.id, { ...plan, goal, atOnce: atOnceOf(member, limitW) });
    await askToStop(context, tx, await getSession(tx.db, session.id), reason);
  });
}

/** When its vehicle's endpoint is next to be asked, in whole seconds like the time of a review. */
function nextAskMs({ vehicle, session, metered }: Member): number {
  if (!vehicle?.endpoint || !metered || session.stateOfChargePercent !== null) return Infinity;
  const askedAtMs = vehicle.endpoint.checkedAtMs ?? 0;
  return askedAtMs > session.createdAtMs ? Math.ceil((askedAtMs + ASK_ENDPOINT_MS) / 1000) * 1000 : 0;
}

/** In the background. Its answer is a change of the vehicle, which brings the next review. */
function askEndpoint(context: PlanningContext, member: Member, nowMs: number): void {
  const { vehicle } = member;
  const { asking, logger } = context;
  if (!vehicle || nextAskMs(member) > nowMs || asking.has(vehicle.id)) return;
  const asked = refreshStateOfCharge(context, vehicle.id)
    .catch((error: unknown) => logger.warn({ cause: errorSummary(error) }, "a state of charge was not stored"))
    .finally(() => asking.delete(vehicle.id));
  asking.set(vehicle.id, asked);
}
