import { fromWatts, type Profile, type ProfileFilter } from "../../domain/power/profile.ts";
import { inWholeSeconds, lowest, type Period, shortened } from "../../domain/power/schedule.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { Problem } from "../../platform/problem.ts";
import { latestEndMs } from "../../sessions/chargers/power-limits.ts";
import type { StoredProfile } from "../../store/stations/charging-profiles.ts";
import type { CommandContext, Target } from "../commands/command.ts";
import { sendAndCheck } from "../commands/send.ts";
import { findTarget } from "../commands/target.ts";
import { findMaxPeriods, hasCode, inAcceptedUnit, queueForStation } from "./calls.ts";
import { backdatedStartMs, ID_BASES, levelAbove } from "./generated-profiles.ts";
import { sendHold } from "./hold.ts";
import { allowedByOwner, findPowerState, findProfilesInForce, findRunningSessions } from "./in-force.ts";
import { recordProfiles } from "./record.ts";

/*
 * In OCPP a session's profile replaces the owner's defaults, even where it allows more. So a plan goes to the charger
 * as the lower of itself and the owner's limits, and goes again whenever those change.
 */

interface Sent {
  /** If the charger cannot store all of the plan's periods: when to send it again. */
  renewAtMs?: number;
}

type Planned = Pick<Session, "id"> & { stationId: string };

/**
 * Makes a running session follow these periods. The last has no end. Before the first, only the owner's limits apply.
 * Throws a `Problem` if the charger is offline or refuses, and then any earlier plan stays in force.
 */
export async function setSessionPlan(context: CommandContext, session: Planned, plan: Period[]): Promise<Sent> {
  const isValid = ({ fromMs, powerW }: Period, index: number): boolean =>
    Number.isFinite(fromMs + powerW) && powerW >= 0 && fromMs > (plan[index - 1]?.fromMs ?? -Infinity);
  if (plan.length === 0 || !plan.every(isValid)) {
    throw new RangeError("a plan needs periods in order of time, each with a finite power of 0 or more");
  }
  const target = await findTarget(context, session.stationId);
  return queueForStation(target, () => sendPlan(target, session.id, plan));
}

/** Leaves the session to the owner's limits. Throws a `Problem` if it has a plan and its charger cannot be reached. */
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

/** After the owner's limits have changed. A plan that the charger no longer accepts is removed, so that they apply. */
export async function renewPlans(target: Target): Promise<void> {
  for (const { plan, sessionId, profile } of await findProfilesInForce(target.store.db, target.station.id)) {
    if (plan && sessionId) await sendPlan(target, sessionId, plan).catch(() => dropPlan(target, profile.id));
    else if (plan) await sendHold(target, profile.connectorId).catch(() => dropPlan(target, profile.id));
  }
}

/** @param minLevel To leave room for a profile of the owner's that is still to be sent. */
export async function sendPlan(target: Target, sessionId: string, plan: Period[], minLevel = 0): Promise<Sent> {
  const { store, station, clock } = target;
  const session = (await findRunningSessions(store.db, station.id)).find(({ id }) => id === sessionId);
  if (!session?.transactionId) throw new Problem("conflict", "nothingRunning", "The session is not running.");
  const { connectorId, transactionId } = session;
  const slot = { id: ID_BASES.plan + connectorId, purpose: "session", connectorId } as const;
  const others = (stored: StoredProfile[]): StoredProfile[] => stored.filter(({ profile }) => profile.id !== slot.id);

  return inAcceptedUnit(target, "W", async (unit) => {
    const state = await findPowerState(store.db, station.id);
    const { profiles: stored, supply } = state;
    const span = { connectorId, fromMs: clock.nowMs(), toMs: latestEndMs(session) };
    const ceilings = [allowedByOwner(state, span), [{ fromMs: 0, powerW: session.ratedPowerW }]];
    const [first, ...later] = lowest([plan, ...ceilings], span.fromMs, span.toMs);
    const startMs = backdatedStartMs(span.fromMs);
    const whole = inWholeSeconds([{ fromMs: startMs, powerW: first?.powerW ?? 0 }, ...later]);
    const count = whole.length > 2 ? await findMaxPeriods(target) : Infinity;
    const periods = shortened(whole, count).map(({ fromMs, powerW }) => ({
      startSeconds: (fromMs - startMs) / 1000,
      limit: fromWatts(powerW, unit, supply),
      ...(unit === "A" && { phases: supply.phases }),
    }));
    const stackLevel = Math.max(minLevel, levelAbove(stored, slot));
    const profile: Profile = { ...slot, transactionId, stackLevel, kind: "absolute", startMs, unit, periods };

    // Stored first: if the plan arrives but its answer is lost, the owner's next limit must still lower it.
    await recordProfiles(target, (all) => [...others(all), { profile, sessionId, plan, setAtMs: span.fromMs }]);
    await sendAndCheck(target, target.protocol.smartCharging.setProfile(profile)).catch(async (error: unknown) => {
      const earlier = stored.filter((one) => one.profile.id === slot.id);
      if (!hasCode(error, "noAnswer")) await recordProfiles(target, (all) => [...others(all), ...earlier]);
      throw error;
    });
    return count < whole.length ? { renewAtMs: whole[Math.max(1, count - 2)]?.fromMs } : {};
  });
}

/** "Unknown" means that the charger had no such profile, which is as good. */
export function sendClear(target: Target, filter: ProfileFilter): Promise<{ status: string }> {
  return sendAndCheck(target, target.protocol.smartCharging.clearProfiles(filter), ["Accepted", "Unknown"]);
}

export async function dropPlan(target: Target, id: number): Promise<void> {
  await sendClear(target, { id });
  await recordProfiles(target, (stored) => stored.filter(({ profile }) => profile.id !== id));
}
