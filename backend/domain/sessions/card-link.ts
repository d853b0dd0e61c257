import type { Address } from "viem";
import { cardToken } from "./card.ts";

/*
 * Links a card or a car by what a charger reads of it. One reading would prove nothing, as it may be a stranger's. So
 * it must be presented again and again, each time on a cue that only the driver's page shows, at a random time.
 */

export const LINK_KINDS = ["rfid", "vehicle"] as const;
export const LINK_FAILURES = [
  "tooEarly",
  "anotherWasRead",
  "anotherCarWaits",
  "timedOut",
  "cancelled",
  "notLinked",
] as const;

export interface CardLink {
  id: string;
  driver: Address;
  stationId: string;
  /** Where a car is plugged in. A card's reader serves the whole station. */
  connectorId: number | null;
  kind: (typeof LINK_KINDS)[number];
  name: string;
  vehicleId: string | null;
  /** What the charger has read. The driver is not shown it until it is linked. */
  token: string | null;
  /** How often it has been presented on cue. */
  count: number;
  presentedAtMs: number | null;
  /** The next presentation counts from here until `expiresAtMs`. */
  cueAtMs: number;
  expiresAtMs: number;
  cardId: string | null;
  failure: (typeof LINK_FAILURES)[number] | null;
  createdAtMs: number;
}

/** A car takes longer to be unplugged, and to show itself once it is plugged in. */
export const LINK_RULES = {
  rfid: { presentations: 4, firstWithinMs: 60_000, waitMs: { min: 6000, max: 38_000 }, withinMs: 8000 },
  vehicle: { presentations: 3, firstWithinMs: 120_000, waitMs: { min: 20_000, max: 140_000 }, withinMs: 40_000 },
};

/** A card that is held to a reader can be read twice. */
const SAME_TAP_MS = 3000;

export type LinkState = "present" | "wait" | "linked" | "failed";

export function linkState({ cardId, failure, cueAtMs, expiresAtMs }: CardLink, nowMs: number): LinkState {
  if (cardId !== null) return "linked";
  if (failure !== null || nowMs >= expiresAtMs) return "failed";
  return nowMs < cueAtMs ? "wait" : "present";
}

interface Presentation {
  /** As the charger spelt it. No wallet has linked it. */
  token: string;
  atMs: number;
  /** When the link's connector was last seen empty. */
  emptyAtMs: number;
  /** A charger does not say at which connector it has read a car. */
  isAnotherCarWaiting: boolean;
  /** From 0 up to 1. It must be unpredictable. */
  chance: number;
}

/** The link once the charger has read an unknown token. It is the same object if that was no news. */
export function afterPresentation(
  link: CardLink,
  { token: spelling, atMs, emptyAtMs, isAnotherCarWaiting, chance }: Presentation,
): CardLink {
  const token = cardToken(spelling);
  // No card's UID has the six bytes of a MAC address.
  const isCar = /^[\dA-F]{12}$/.test(token);
  if (isCar !== (link.kind === "vehicle")) return link;
  if (isCar && isAnotherCarWaiting) return { ...link, failure: "anotherCarWaits" };
  if (link.token !== null && token !== link.token) return { ...link, failure: "anotherWasRead" };
  // Some chargers ask again and again about a car that stays plugged in.
  const lastMs = link.presentedAtMs ?? -Infinity;
  if (link.kind === "vehicle" ? emptyAtMs <= lastMs : atMs < lastMs + SAME_TAP_MS) return link;
  if (atMs < link.cueAtMs) return { ...link, failure: "tooEarly" };
  const { waitMs, withinMs } = LINK_RULES[link.kind];
  const cueAtMs = atMs + Math.round(waitMs.min + chance * (waitMs.max - waitMs.min));
  return { ...link, token, count: link.count + 1, presentedAtMs: atMs, cueAtMs, expiresAtMs: cueAtMs + withinMs };
}

export function isProven({ kind, count, failure }: CardLink): boolean {
  return failure === null && count >= LINK_RULES[kind].presentations;
}
