import { fromWatts, type Profile } from "../../domain/power/profile.ts";
import { inWholeSeconds, lowest, type Period, shortened } from "../../domain/power/schedule.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { Problem } from "../../platform/problem.ts";
import { latestEndMs } from "../../sessions/chargers/power-limits.ts";
import { findSupply, type StoredProfile } from "../../store/stations/charging-profiles.ts";
import type { CommandContext, Target } from "../commands/command.ts";
import { order } from "../commands/send.ts";
import { findTarget } from "../commands/target.ts";
import { findMaxPeriods, hasCode, inAcceptedUnit, queueForStation, wording } from "./calls.ts";
import { sendHold } from "./hold.ts";
import { findOwnerLimits, findProfilesInForce, findRunningSessions } from "./in-force.ts";
import { BACKDATE_MS, ID_BASES, levelAbove } from "./own-profiles.ts";
import { recordProfiles } from "./record.ts";

/*
 * In OCPP a session's profile replaces the owner's defaults, even where it allows more. So a plan goes to the charger
 * as the lower of itself and the owner's limits, and goes again whenever those change.
 */

interface Sent {
  /** If the charger holds too few periods for all of the plan: when to send it again. */
  renewAtMs?: number;
}

type Planned = Pick<Session, "id"> & { stationId: string };

/**
 * Has a running session follow these periods, the last of them to its end. Before the first, only the owner's limits hold.
 * Throws a `Problem` if the charger is offline or refuses, and then any earlier plan stands.
 */
export async function setSessionPlan(context: CommandContext, session: Planned, plan: Period[]): Promise<Sent> {
  const isSound = ({ fromMs, powerW }: Period, index: number): boolean =>
    Number.isFinite(fromMs + powerW) && powerW >= 0 && fromMs > (plan[index - 1]?.fromMs ?? -Infinity);
  if (plan.length === 0 || !plan.every(isSound)) {
    throw new RangeError("a plan needs periods in order of time, each with a finite power of 0 or more");
  }
  const target = await findTarget(context, session.stationId);
  return queueForStation(target, () => sendPlan(target, session.id, plan));
}

/** Leaves the session to the owner's limits. Throws a `Problem` if it has a plan and its charger cannot be told. */
export async function clearSessionPlan(context: CommandContext, session: Planned): Promise<void> {
  const findPlan = async (): Promise<StoredProfile | undefined> =>
    (await findProfilesInForce(context.store.db, session.stationId)).find(
      (one) => one.plan && one.sessionId === session.id,
    );
  if (!context.chargers.isOnline(session.stationId) && !(await findPlan())) return;
  const target = await findTarget(context, session.stationId);
  await queueForStation(target, async () => {
    const stored = await findPlan();
    if (stored) await dropPlan(target, stored.profile.id);
  });
}

/** After the owner's limits have changed. A plan that the charger no longer takes gives way to them. */
export async function renewPlans(target: Target): Promise<void> {
  for (const { plan, sessionId, profile } of await findProfilesInForce(target.store.db, target.station.id)) {
    if (plan && sessionId) await sendPlan(target, sessionId, plan).catch(() => dropPlan(target, profile.id));
    else if (plan) await sendHold(target, profile.connectorId).catch(() => dropPlan(target, profile.id));
  }
}

/** @param leastLevel To make way for a profile of the owner's that is still to be sent. */
export async function sendPlan(target: Target, sessionId: string, plan: Period[], leastLevel = 0): Promise<Sent> {
  const { store, station, clock } = target;
  const session = (await findRunningSessions(store.db, station.id)).find(({ id }) => id === sessionId);
  if (!session?.transactionId) throw new Problem("conflict", "nothingRunning", "The session is not running.");
  const { connectorId, transactionId } = session;
  const place = { id: ID_BASES.plan + connectorId, purpose: "session", connectorId } as const;
  const others = (held: StoredProfile[]): StoredProfile[] => held.filter(({ profile }) => profile.id !== place.id);

  return inAcceptedUnit(target, "W", async (unit) => {
    const [held, supply] = [await findProfilesInForce(store.db, station.id), await findSupply(store.db, station.id)];
    const span = { connectorId, fromMs: clock.nowMs(), toMs: latestEndMs(session) };
    const ceilings = [await findOwnerLimits(store.db, station.id, span), [{ fromMs: 0, powerW: session.ratedPowerW }]];
    const [first, ...later] = lowest([plan, ...ceilings], span.fromMs, span.toMs);
    const startMs = Math.floor(span.fromMs / 1000) * 1000 - BACKDATE_MS;
    const whole = inWholeSeconds([{ fromMs: startMs, powerW: first?.powerW ?? 0 }, ...later]);
    const count = whole.length > 2 ? await findMaxPeriods(target) : Infinity;
    const periods = shortened(whole, count).map(({ fromMs, powerW }) => ({
      startSeconds: (fromMs - startMs) / 1000,
      limit: fromWatts(powerW, unit, supply),
      ...(unit === "A" && { phases: supply.phases }),
    }));
    const stackLevel = Math.max(leastLevel, levelAbove(held, place));
    const profile: Profile = { ...place, transactionId, stackLevel, kind: "absolute", startMs, unit, periods };

    // Stored first: a plan that arrived though its answer did not must still give way to the owner's next limit.
    await recordProfiles(target, (all) => [...others(all), { profile, sessionId, plan, setAtMs: span.fromMs }]);
    await order(target, wording(target).setProfile(profile)).catch(async (error: unknown) => {
      const earlier = held.filter((one) => one.profile.id === place.id);
      if (!hasCode(error, "noAnswer")) await recordProfiles(target, (all) => [...others(all), ...earlier]);
      throw error;
    });
    return count < whole.length ? { renewAtMs: whole[Math.max(1, count - 2)]?.fromMs } : {};
  });
}

export async function dropPlan(target: Target, id: number): Promise<void> {
  await order(target, wording(target).clearProfiles({ id }), ["Accepted", "Unknown"]);
  await recordProfiles(target, (held) => held.filter(({ profile }) => profile.id !== id));
}
