import type { Address } from "viem";
import type { Session } from "./session.ts";

export const CARD_KINDS = ["rfid", "vehicle", "contract"] as const;

export const PORT_TYPES = ["CCS1", "CCS2", "CHAdeMO", "NACS", "MCS", "GB/T"] as const;

/** Something that a charger can read, linked to the wallet whose deposit pays. */
export interface Card {
  id: string;
  /** In the spelling of `cardToken`, or for a contract of `readEmaid`. */
  token: string;
  /** An RFID tag, a vehicle's MAC address, or a Plug & Charge contract's eMAID. */
  kind: (typeof CARD_KINDS)[number];
  driver: Address;
  name: string;
  expiresAtMs: number | null;
  blocked: boolean;
  /** The family's or fleet's card. It has no parent itself. */
  parentId: string | null;
  /** The vehicle whose sessions it begins. */
  vehicleId: string | null;
  /** Of a vehicle's charging port. */
  portType: (typeof PORT_TYPES)[number] | null;
  createdAtMs: number;
}

/** A card that we accepted at a station. It is kept until a session has begun on it. */
export interface Tap {
  cardId: string;
  stationId: string;
  atMs: number;
  /** The tariff that was in force. */
  tariffId: number;
}

/** Id tags are not case-sensitive. */
export function normalToken(token: string): string {
  return token.trim().toUpperCase();
}

/** One spelling for `04:a2:…`, `04A2…` and a vehicle's `VID:04A2…`. */
export function cardToken(spelling: string): string {
  return spelling
    .trim()
    .toUpperCase()
    .replace(/^VID:/, "")
    .replace(/[\s:.*-]/g, "");
}

/** The 14 characters that name a contract, from `DE-ABC-C12345678-9` and the like. The check digit is optional. */
export function readEmaid(spelling: string): string | undefined {
  return /^([A-Z]{2}[\dA-Z]{12})[\dA-Z]?$/.exec(cardToken(spelling))?.[1];
}

/** A card is also blocked or expired if its parent is. */
export function cardFault(card: Card, parent: Card | undefined, nowMs: number): "blocked" | "expired" | undefined {
  const family = parent ? [card, parent] : [card];
  if (family.some(({ blocked }) => blocked)) return "blocked";
  return family.some(({ expiresAtMs }) => expiresAtMs !== null && expiresAtMs <= nowMs) ? "expired" : undefined;
}

/** A driver's card, vehicle or contract that is about to pay for a charge. */
export interface PresentedCard {
  stationId: string;
  /** In upper case, without separators. */
  token: string;
  driver: Address;
}

/** The card or vehicle that began a session, as it showed itself. An order's token is our own, and no card. */
export function cardNumberOf({ token, cardId, funding }: Pick<Session, "token" | "cardId" | "funding">): string | null {
  return token !== null && (cardId !== null || funding === "none") ? cardToken(token) : null;
}

/** For the station's owner. The whole number would let its reader spend the driver's deposit. */
export function cardHint(session: Pick<Session, "token" | "cardId" | "funding">): string | null {
  const number = cardNumberOf(session);
  return number && `…${number.slice(-Math.min(4, Math.floor(number.length / 2)) || number.length)}`;
}
