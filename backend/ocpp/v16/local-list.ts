import type { OCPP16 } from "typed-ocpp";
import { type Fields, integer } from "../lenient.ts";
import type { Call, ListedCard } from "../requests.ts";

/** -1 means that the charger keeps no list. */
export function readListVersion(answer: Fields): number {
  return integer(answer.listVersion) ?? 0;
}

export function sendLocalList(listVersion: number, cards: ListedCard[]): Call {
  const payload: OCPP16.SendLocalListRequest = {
    listVersion,
    updateType: "Full",
    localAuthorizationList: cards.map(({ token, blocked, expiresAt }) => ({
      idTag: token,
      idTagInfo: { status: blocked ? "Blocked" : "Accepted", expiryDate: expiresAt },
    })),
  };
  return { action: "SendLocalList", payload };
}
