import type { Profile } from "../../domain/power/profile.ts";
import { DAY_MS } from "../../domain/time/units.ts";
import type { StoredProfile } from "../../store/stations/charging-profiles.ts";

/** The profiles that we make have ids of their own: one of these, plus the connector's number. */
export const ID_BASES = { limit: 900_000, sessionLimit: 902_000, stop: 903_000, plan: 904_000, hold: 906_000 };
export const RESERVED_IDS = { first: 900_000, last: 909_999 };

/** Our profiles begin a day ago, so that a charger whose clock is behind applies them at once. */
export function backdatedStartMs(nowMs: number): number {
  return Math.floor(nowMs / 1000) * 1000 - DAY_MS;
}

export function originOf({ id }: Profile): "limit" | "plan" | "profile" {
  if (id < RESERVED_IDS.first || id > RESERVED_IDS.last) return "profile";
  return id < ID_BASES.plan ? "limit" : "plan";
}

/** The lowest stack level that overrides the owner's other profiles in that slot. Chargers have few levels. */
export function levelAbove(stored: StoredProfile[], slot: Pick<Profile, "id" | "purpose" | "connectorId">): number {
  const levels = stored.flatMap(({ plan, profile }) => {
    const competes =
      profile.id !== slot.id && profile.purpose === slot.purpose && profile.connectorId === slot.connectorId;
    return competes && !plan ? profile.stackLevel : [];
  });
  return Math.max(-1, ...levels) + 1;
}
