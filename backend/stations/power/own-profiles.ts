import type { Profile } from "../../domain/power/profile.ts";
import type { StoredProfile } from "../../store/stations/charging-profiles.ts";

/** The profiles that we make have ids of their own: one of these, plus the connector's number. */
export const ID_BASES = { limit: 900_000, sessionLimit: 902_000, plan: 904_000, hold: 906_000 };
export const RESERVED_IDS = { first: 900_000, last: 909_999 };

/** Our profiles begin this long ago, so that a charger whose clock is behind obeys at once. */
export const BACKDATE_MS = 86_400_000;

export function originOf({ id }: Profile): "limit" | "plan" | "profile" {
  if (id < RESERVED_IDS.first || id > RESERVED_IDS.last) return "profile";
  return id < ID_BASES.plan ? "limit" : "plan";
}

/** The lowest stack level that prevails over the owner's other profiles in that place. Chargers have few levels. */
export function levelAbove(held: StoredProfile[], place: Pick<Profile, "id" | "purpose" | "connectorId">): number {
  const rivals = held.flatMap(({ plan, profile }) => {
    const isRival =
      profile.id !== place.id && profile.purpose === place.purpose && profile.connectorId === place.connectorId;
    return isRival && !plan ? profile.stackLevel : [];
  });
  return Math.max(-1, ...rivals) + 1;
}
