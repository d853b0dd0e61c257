import { type Fields, integer } from "../lenient.ts";
import type { Call, ListedCard } from "../requests.ts";

export function readListVersion(answer: Fields): number {
  return integer(answer.versionNumber) ?? 0;
}

/** The schema allows no empty list: to leave it out clears the charger's. */
export function sendLocalList(versionNumber: number, cards: ListedCard[]): Call {
  const entries = cards.map(({ token, blocked, expiresAt }) => ({
    idToken: { idToken: token, type: "ISO14443" },
    idTokenInfo: { status: blocked ? "Blocked" : "Accepted", cacheExpiryDateTime: expiresAt },
  }));
  const localAuthorizationList = entries.length > 0 ? entries : undefined;
  return { action: "SendLocalList", payload: { versionNumber, updateType: "Full", localAuthorizationList } };
}
