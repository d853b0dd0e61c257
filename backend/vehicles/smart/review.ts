import { type SitePrice, sitePricesWithin } from "../../domain/power/energy-prices.ts";
import { type Period, total } from "../../domain/power/schedule.ts";
import type { StopReason } from "../../domain/sessions/control.ts";
import { DAY_MS } from "../../domain/time/units.ts";
import { errorSummary } from "../../platform/error-summary.ts";
import { askToStop, getSession } from "../../sessions/lifecycle/requests.ts";
import { findPowerState } from "../../stations/power/in-force.ts";
import { findIdlePowers } from "../../stations/power/site-load.ts";
import { guards } from "../../store/guards.ts";
import { energyPricesOf, findStationLocation, type Location } from "../../store/stations/locations.ts";
import { findStation } from "../../store/stations/stations.ts";
import { savePlan } from "../../store/vehicles/plans.ts";
import { refreshStateOfCharge } from "../state-of-charge.ts";
import type { PlanningContext, Site } from "./context.ts";
import { atOnceOf, decide } from "./decide.ts";
import { blankPlan, clearPlan, deliver } from "./deliver.ts";
import { setHolds } from "./holds.ts";
import { digest, type PlanInput, readPlanInput } from "./plan-input.ts";
import { nextReviewMs, reasonToEnd } from "./progress.ts";
import { takeOverSite } from "./site-guard.ts";

export interface Review {
  /** The sessions and vehicles whose changes trigger the next review. */
  watchedIds: string[];
  dueAtMs: number;
}

/** A stay can become due, or an owner's limit can change with time, without any stored change. */
const REVIEW_INTERVAL_MS = 5 * 60_000;
const POLL_ENDPOINT_MS = 15 * 60_000;

/** Updates a site's chargers to match the stored state. Safe to call at any time, but not twice at once. */
export async function reviewSite(planning: PlanningContext, site: Site): Promise<Review> {
  const context = { ...planning, site };
  const { clock, chargers } = context;
  await takeOverSite(context);
  const isLimited = site.limitW < Infinity;
  const setAllHolds = (): Promise<number[]> =>
    Promise.all(site.stationIds.map((id) => setHolds(context, id, isLimited)));
  const retriesMs = isLimited ? await setAllHolds() : [];

  const nowMs = Math.floor(clock.nowMs() / 1000) * 1000;
  const location = await findStationLocation(context.store.db, site.stationIds[0] ?? "");
  const pricesDigest = location?.energyPrices ? digest([location.energyPrices, location.timeZone]) : undefined;
  const { inputs, idle } = await readSite(context, site, nowMs, pricesDigest);
  const controllable: PlanInput[] = [];
  for (const input of inputs) {
    const { session, plan, goal } = input;
    if (session.control.stop || (session.status !== "charging" && !session.control.isGift)) continue;
    pollEndpoint(context, input, nowMs);
    const isOnline = chargers.isOnline(session.stationId);
    const reason = reasonToEnd(input, isOnline, nowMs);
    if (reason) await endSession(context, input, reason, site);
    else if (!isOnline || clock.nowMs() < (plan?.refusal?.retryAtMs ?? 0)) continue;
    else if (isLimited || goal || input.waitsUntilMs || input.isOfferedTooLittle) controllable.push(input);
    else if (plan?.periods.length || plan?.unsure || plan?.goal) await clearPlan(context, input);
  }

  // A session that we cannot control counts at the most that it may still draw.
  const fixed = inputs.filter((input) => isLimited && !controllable.includes(input));
  const others = [...idle, ...fixed.map(({ session, mayDraw }): [string, Period[]] => [session.id, mayDraw])];
  const drawing = others.filter(([, periods]) => periods.some(({ powerW }) => powerW > 0));
  const reserved = total(
    drawing.map(([, periods]) => periods),
    nowMs,
  );
  const siteDigest = digest([
    site.limitW,
    controllable.map(({ session }) => session.id),
    drawing.map(([id]) => id),
    reserved.at(-1)?.powerW,
  ]);
  const prices = sitePricesFor(location, controllable, nowMs);
  const decisions = decide({ nowMs, limitW: site.limitW, reserved, prices }, controllable, siteDigest);
  const isDelivered = await deliver(context, decisions, nowMs);
  if (!isLimited) retriesMs.push(...(await setAllHolds()));

  const reviewsMs = inputs.map((input) => nextReviewMs(input, nowMs));
  const pollsMs = inputs.map(nextPollMs).filter((atMs) => atMs > nowMs);
  return {
    watchedIds: inputs.flatMap(({ session }) => [session.id, session.vehicleId ?? []].flat()),
    dueAtMs: isDelivered ? Math.min(nowMs + REVIEW_INTERVAL_MS, ...retriesMs, ...reviewsMs, ...pollsMs) : nowMs,
  };
}

/** The running sessions, and what a new one could draw at each of the other connectors. */
async function readSite(
  context: PlanningContext,
  { stationIds, limitW }: Site,
  nowMs: number,
  pricesDigest: string | undefined,
): Promise<{ inputs: PlanInput[]; idle: Map<string, Period[]> }> {
  const { db } = context.store;
  const inputs: PlanInput[] = [];
  const idle = new Map<string, Period[]>();
  for (const stationId of stationIds) {
    const power = await findPowerState(db, stationId);
    for (const session of power.running)
      inputs.push(await readPlanInput(context, { ...session, stationId }, power, nowMs, pricesDigest));
    if (limitW === Infinity) continue;
    const station = { id: stationId, ratedPowerW: (await findStation(db, stationId))?.ratedPowerW ?? 0 };
    for (const [connectorId, powerW] of await findIdlePowers(db, station, power, nowMs))
      idle.set(`${connectorId} ${stationId}`, [{ fromMs: nowMs, powerW }]);
  }
  return { inputs: inputs.sort((a, b) => a.session.number - b.session.number), idle };
}

/** From the first arrival, for what charging at once would have cost, to a day past the last deadline. */
function sitePricesFor(location: Location | undefined, inputs: PlanInput[], nowMs: number): SitePrice[] {
  const prices = location && energyPricesOf(location);
  const planned = inputs.flatMap(({ goal, session }) => (goal ? { ...goal, ...session } : []));
  if (!prices || planned.length === 0) return [];
  const fromMs = Math.min(nowMs, ...planned.map(({ startedAtMs, createdAtMs }) => startedAtMs ?? createdAtMs));
  const toMs = Math.max(nowMs, ...planned.map(({ deadlineMs }) => deadlineMs)) + DAY_MS;
  return sitePricesWithin(prices, location.timeZone, fromMs, toMs);
}

function endSession(context: PlanningContext, input: PlanInput, reason: StopReason, { limitW }: Site): Promise<void> {
  const { session, goal, plan = blankPlan(input) } = input;
  return context.store.write(
    async (tx) => {
      await savePlan(tx.db, session.id, { ...plan, goal, atOnce: atOnceOf(input, limitW) });
      await askToStop(context, tx, await getSession(tx.db, session.id), reason);
    },
    { guard: guards.station(session.stationId) },
  );
}

/** When its vehicle's endpoint is next polled, in whole seconds like the time of a review. */
function nextPollMs({ vehicle, session, metered }: PlanInput): number {
  if (!vehicle?.endpoint || !metered || session.stateOfChargePercent !== null) return Infinity;
  const polledAtMs = vehicle.endpoint.checkedAtMs ?? 0;
  return polledAtMs > session.createdAtMs ? Math.ceil((polledAtMs + POLL_ENDPOINT_MS) / 1000) * 1000 : 0;
}

/** Runs in the background. The answer changes the vehicle, which triggers the next review. */
function pollEndpoint(context: PlanningContext, input: PlanInput, nowMs: number): void {
  const { vehicle } = input;
  const { endpointPolls, logger } = context;
  if (!vehicle || nextPollMs(input) > nowMs || endpointPolls.has(vehicle.id)) return;
  const poll = refreshStateOfCharge(context, vehicle.id)
    .catch((error: unknown) => logger.warn({ cause: errorSummary(error) }, "a state of charge was not stored"))
    .finally(() => endpointPolls.delete(vehicle.id));
  endpointPolls.set(vehicle.id, poll);
}
