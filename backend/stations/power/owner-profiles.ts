import { collide, isCleared, type Profile, type ProfileFilter, type Supply } from "../../domain/power/profile.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { getProfiles, readProfiles } from "../../ocpp/v2/smart-charging.ts";
import { Problem } from "../../platform/problem.ts";
import type { Target } from "../commands/command.ts";
import { order, requireStatus, send } from "../commands/send.ts";
import { wording } from "./calls.ts";
import { isHold, sendHold } from "./hold.ts";
import { findProfilesInForce, findRunningSessions } from "./in-force.ts";
import { renewPlans, sendPlan } from "./plan.ts";
import { recordProfiles } from "./record.ts";

/* Each of these is called in the station's turn. */

/** Every judgement of a session at the station reads them all. */
const MAX_PROFILES = 100;
const MAX_PERIODS = 1024;

async function requireRunning({ store, station }: Target, connectorId: number): Promise<Session> {
  const session = (await findRunningSessions(store.db, station.id)).find((one) => one.connectorId === connectorId);
  if (!session) throw new Problem("conflict", "nothingRunning", `Nothing is running on connector ${connectorId}.`);
  return session;
}

/** A session's profile is bound to the transaction on its connector. */
export async function installProfile(target: Target, wished: Profile, supply?: Supply): Promise<void> {
  const session = wished.purpose === "session" ? await requireRunning(target, wished.connectorId) : undefined;
  const profile = session?.transactionId ? { transactionId: session.transactionId, ...wished } : wished;
  if (session && profile.transactionId !== session.transactionId) {
    const running = `Connector ${session.connectorId} is running transaction ${session.transactionId}`;
    throw new Problem("conflict", "nothingRunning", `${running}, not ${profile.transactionId}.`);
  }
  const stays = (other: Profile): boolean => other.id !== profile.id && !collide(other, profile);
  const held = await findProfilesInForce(target.store.db, target.station.id);
  const after = [profile, ...held.map((one) => one.profile).filter(stays)];
  if (after.length > MAX_PROFILES || after.flatMap(({ periods }) => periods).length > MAX_PERIODS) {
    const most = `${MAX_PROFILES} profiles with ${MAX_PERIODS} periods in all`;
    throw new Problem("conflict", "tooManyChargingProfiles", `A station may hold ${most}. Clear some first.`);
  }

  const inTheWay = held.find((one) => one.plan && collide(one.profile, profile));
  if (session && inTheWay?.plan) await sendPlan(target, session.id, inTheWay.plan, profile.stackLevel + 1);
  if (inTheWay && isHold(inTheWay)) await sendHold(target, profile.connectorId, profile.stackLevel + 1);
  await order(target, wording(target).setProfile(profile));
  const stored = { profile, sessionId: session?.id ?? null, plan: null, setAtMs: target.clock.nowMs() };
  await recordProfiles(target, (all) => [...all.filter((one) => stays(one.profile)), stored], supply);
  await renewPlans(target);
}

/** A plan is the driver's, so one that the filter takes off the charger is sent again. */
export async function clearProfiles(target: Target, filter: ProfileFilter): Promise<{ status: string }> {
  const result = await order(target, wording(target).clearProfiles(filter), ["Accepted", "Unknown"]);
  await recordProfiles(target, (held) => held.filter(({ plan, profile }) => plan || !isCleared(profile, filter)));
  await renewPlans(target);
  return result;
}

/** Makes our record what the charger says that it holds. OCPP 2.x only. */
export async function adoptProfiles(target: Target): Promise<void> {
  const { payload, report } = await send(target, getProfiles());
  requireStatus(payload, ["Accepted", "NoProfiles"]);
  const reported = [...new Map(readProfiles(report).map((profile) => [profile.id, profile])).values()];
  if (reported.length > MAX_PROFILES || reported.flatMap(({ periods }) => periods).length > MAX_PERIODS) {
    throw new Problem(
      "conflict",
      "tooManyChargingProfiles",
      "The charger holds more profiles than we keep. Clear some first.",
    );
  }
  const running = await findRunningSessions(target.store.db, target.station.id);
  await recordProfiles(target, (held) => {
    const plans = held.filter(({ plan }) => plan);
    const owners = reported.flatMap((profile) => {
      const session = running.find(({ transactionId }) => transactionId === profile.transactionId);
      if (plans.some((one) => one.profile.id === profile.id) || (profile.purpose === "session" && !session)) return [];
      const setAtMs = held.find((one) => one.profile.id === profile.id)?.setAtMs ?? target.clock.nowMs();
      return { profile, sessionId: session?.id ?? null, plan: null, setAtMs };
    });
    return [...owners, ...plans];
  });
  await renewPlans(target);
}
