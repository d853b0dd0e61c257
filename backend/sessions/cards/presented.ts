import type { ReceivedMessage } from "../../domain/metering/charger-message.ts";
import { cardToken, normalToken } from "../../domain/sessions/card.ts";
import type { Session } from "../../domain/sessions/session.ts";
import type { Authorization } from "../../ocpp/events.ts";
import type { Db } from "../../store/schema.ts";
import { findCard } from "../../store/sessions/cards.ts";
import { judgeStanding, judgeToken } from "./judge.ts";

/**
 * Answers for the token in a transaction's message, which need not be the one that the transaction began with.
 * Undefined if the message calls for no answer.
 * @param isOpening Whether this message decides who pays.
 */
export async function judgePresented(
  db: Db,
  stationId: string,
  { kind, token, transactionId, receivedAtMs }: ReceivedMessage,
  session: Session | undefined,
  isOpening: boolean,
): Promise<Authorization | undefined> {
  const isPaid = session !== undefined && (session.funding !== "none" || session.control.isGift);
  if (token === undefined) {
    const awaitsId = kind === "start" && transactionId === undefined;
    return awaitsId ? { verdict: isPaid ? "accepted" : "invalid" } : undefined;
  }

  const card = session?.cardId ? await findCard(db, session.cardId) : undefined;
  const isOwn = isOpening || normalToken(token) === session?.token || cardToken(token) === card?.token;
  // What its deposit could pay for has been set aside already.
  if (isPaid && isOwn) return card ? judgeStanding(db, card, receivedAtMs) : { verdict: "accepted" };

  const mustPay = !isPaid && kind !== "stop";
  const { verdict, parentToken } = await judgeToken(db, stationId, token, receivedAtMs, { mayEndSessions: !mustPay });
  // It would have begun a session if it could, and "accepted" would let the charge go on.
  return mustPay && verdict === "accepted" ? { verdict: "invalid" } : { verdict, parentToken };
}
