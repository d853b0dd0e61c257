import type { Profile } from "../../domain/power/profile.ts";
import { findSupply, type StoredProfile } from "../../store/stations/charging-profiles.ts";
import type { Target } from "../commands/command.ts";
import { order } from "../commands/send.ts";
import { inAcceptedUnit, wording } from "./calls.ts";
import { findProfilesInForce } from "./in-force.ts";
import { BACKDATE_MS, ID_BASES, levelAbove } from "./own-profiles.ts";
import { recordProfiles } from "./record.ts";

/*
 * A hold is a connector's default of zero, above the owner's defaults. Behind a site's limit it keeps a new session
 * from drawing until its plan arrives. It is recorded as the plan of no session.
 */

export function isHold({ plan, sessionId }: StoredProfile): boolean {
  return plan !== null && sessionId === null;
}

/** Whether the connector's hold was accepted since its charger last booted, which may have wiped it. */
export function isHeld(profiles: StoredProfile[], connectorId: number): boolean {
  return profiles.some((one) => isHold(one) && one.profile.connectorId === connectorId && one.plan?.length !== 0);
}

/** Call it in the station's turn. `leastLevel` makes way for a profile of the owner's that is still to be sent. */
export async function sendHold(target: Target, connectorId: number, leastLevel = 0): Promise<void> {
  const { store, station, clock } = target;
  const place = { id: ID_BASES.hold + connectorId, purpose: "default", connectorId } as const;
  await inAcceptedUnit(target, "W", async (unit) => {
    const stackLevel = Math.max(leastLevel, levelAbove(await findProfilesInForce(store.db, station.id), place));
    const { phases } = await findSupply(store.db, station.id);
    const startMs = Math.floor(clock.nowMs() / 1000) * 1000 - BACKDATE_MS;
    const periods = [{ startSeconds: 0, limit: 0, ...(unit === "A" && { phases }) }];
    const profile: Profile = { ...place, stackLevel, kind: "absolute", startMs, unit, periods };
    await order(target, wording(target).setProfile(profile));
    const hold = { profile, sessionId: null, plan: [{ fromMs: startMs, powerW: 0 }], setAtMs: clock.nowMs() };
    await recordProfiles(target, (all) => [...all.filter((one) => one.profile.id !== place.id), hold]);
  });
}
