import { collide, isCleared, type Profile, type ProfileFilter, type Supply } from "../../domain/power/profile.ts";
import type { Session } from "../../domain/sessions/session.ts";
import type { SmartCharging } from "../../ocpp/features.ts";
import { Problem } from "../../platform/problem.ts";
import type { Target } from "../commands/command.ts";
import { requireStatus, send, sendAndCheck } from "../commands/send.ts";
import { isHold, sendHold } from "./hold.ts";
import { findProfilesInForce, findRunningSessions } from "./in-force.ts";
import { renewPlans, sendClear, sendPlan } from "./plan.ts";
import { recordProfiles } from "./record.ts";

/* Each of these is called inside `queueForStation`. */

/** Limited because every check of a session at the station reads them all. */
const MAX_PROFILES = 100;
const MAX_PERIODS = 1024;

function checkSize(profiles: Profile[], reason: string): void {
  if (profiles.length > MAX_PROFILES || profiles.flatMap(({ periods }) => periods).length > MAX_PERIODS)
    throw new Problem("conflict", "tooManyChargingProfiles", `${reason} Clear some first.`);
}

async function requireRunning({ store, station }: Target, connectorId: number): Promise<Session> {
  const session = (await findRunningSessions(store.db, station.id)).find((one) => one.connectorId === connectorId);
  if (!session) throw new Problem("conflict", "nothingRunning", `Nothing is running on connector ${connectorId}.`);
  return session;
}

/** A session's profile is bound to the transaction on its connector. */
export async function installProfile(target: Target, requested: Profile, supply?: Supply): Promise<void> {
  const session = requested.purpose === "session" ? await requireRunning(target, requested.connectorId) : undefined;
  const profile = session?.transactionId ? { transactionId: session.transactionId, ...requested } : requested;
  if (session && profile.transactionId !== session.transactionId) {
    const running = `Connector ${session.connectorId} is running transaction ${session.transactionId}`;
    throw new Problem("conflict", "nothingRunning", `${running}, not ${profile.transactionId}.`);
  }
  const stays = (other: Profile): boolean => other.id !== profile.id && !collide(other, profile);
  const stored = await findProfilesInForce(target.store.db, target.station.id);
  const after = [profile, ...stored.map((one) => one.profile).filter(stays)];
  checkSize(after, `A station may hold ${MAX_PROFILES} profiles with ${MAX_PERIODS} periods in all.`);

  const colliding = stored.find((one) => one.plan && collide(one.profile, profile));
  if (session && colliding?.plan) await sendPlan(target, session.id, colliding.plan, profile.stackLevel + 1);
  if (colliding && isHold(colliding)) await sendHold(target, profile.connectorId, profile.stackLevel + 1);
  await sendAndCheck(target, target.protocol.smartCharging.setProfile(profile));
  const added = { profile, sessionId: session?.id ?? null, plan: null, setAtMs: target.clock.nowMs() };
  await recordProfiles(target, (all) => [...all.filter((one) => stays(one.profile)), added], supply);
  await renewPlans(target);
}

/** A plan is the driver's, so one that the filter takes off the charger is sent again. */
export async function clearProfiles(target: Target, filter: ProfileFilter): Promise<{ status: string }> {
  const result = await sendClear(target, filter);
  await recordProfiles(target, (stored) => stored.filter(({ plan, profile }) => plan || !isCleared(profile, filter)));
  await renewPlans(target);
  return result;
}

/** Replaces our record of the owner's profiles with those that the charger reports. */
export async function adoptProfiles(
  target: Target,
  { request, read }: Required<SmartCharging>["profileReport"],
): Promise<void> {
  const { payload, report } = await send(target, request());
  requireStatus(payload, ["Accepted", "NoProfiles"]);
  const reported = [...new Map(read(report).map((profile) => [profile.id, profile])).values()];
  checkSize(reported, "The charger holds more profiles than we keep.");
  const running = await findRunningSessions(target.store.db, target.station.id);
  await recordProfiles(target, (stored) => {
    const plans = stored.filter(({ plan }) => plan);
    const owners = reported.flatMap((profile) => {
      const session = running.find(({ transactionId }) => transactionId === profile.transactionId);
      if (plans.some((one) => one.profile.id === profile.id) || (profile.purpose === "session" && !session)) return [];
      const setAtMs = stored.find((one) => one.profile.id === profile.id)?.setAtMs ?? target.clock.nowMs();
      return { profile, sessionId: session?.id ?? null, plan: null, setAtMs };
    });
    return [...owners, ...plans];
  });
  await renewPlans(target);
}
