import type { Profile } from "../../domain/power/profile.ts";
import { findSupply, type StoredProfile } from "../../store/stations/charging-profiles.ts";
import type { Target } from "../commands/command.ts";
import { sendAndCheck } from "../commands/send.ts";
import { inAcceptedUnit } from "./calls.ts";
import { backdatedStartMs, ID_BASES, levelAbove } from "./generated-profiles.ts";
import { findProfilesInForce } from "./in-force.ts";
import { recordProfiles } from "./record.ts";

/*
 * A hold is a connector's default profile of 0 W, above the owner's defaults. At a site with a power limit, it
 * keeps a new session from drawing power until its plan arrives. It is stored as a plan with no session.
 */

export function isHold({ plan, sessionId }: StoredProfile): boolean {
  return plan !== null && sessionId === null;
}

/** Whether the connector's hold was accepted since its charger last booted, which may have wiped it. */
export function isHeld(profiles: StoredProfile[], connectorId: number): boolean {
  return profiles.some((one) => isHold(one) && one.profile.connectorId === connectorId && one.plan?.length !== 0);
}

/** Call it inside `queueForStation`. `minLevel` leaves room for a profile of the owner's that is still to be sent. */
export async function sendHold(target: Target, connectorId: number, minLevel = 0): Promise<void> {
  const { store, station, clock } = target;
  const slot = { id: ID_BASES.hold + connectorId, purpose: "default", connectorId } as const;
  await inAcceptedUnit(target, "W", async (unit) => {
    const stackLevel = Math.max(minLevel, levelAbove(await findProfilesInForce(store.db, station.id), slot));
    const { phases } = await findSupply(store.db, station.id);
    const startMs = backdatedStartMs(clock.nowMs());
    const periods = [{ startSeconds: 0, limit: 0, ...(unit === "A" && { phases }) }];
    const profile: Profile = { ...slot, stackLevel, kind: "absolute", startMs, unit, periods };
    await sendAndCheck(target, target.protocol.smartCharging.setProfile(profile));
    const stored = { profile, sessionId: null, plan: [{ fromMs: startMs, powerW: 0 }], setAtMs: clock.nowMs() };
    await recordProfiles(target, (all) => [...all.filter((one) => one.profile.id !== slot.id), stored]);
  });
}
