import { type Card, cardFault, cardToken, normalToken } from "../../domain/sessions/card.ts";
import type { Authorization } from "../../ocpp/events.ts";
import type { Db } from "../../store/schema.ts";
import { findCard, findCardByToken, findChildIds, findContractCard } from "../../store/sessions/cards.ts";
import { findLiveSessions } from "../../store/sessions/sessions.ts";
import { findStation, type Station } from "../../store/stations/stations.ts";
import { judgeDeposit } from "../deposits/sessions.ts";
import { findGasProblem } from "../relayed/gas.ts";
import { judgePass } from "./passes.ts";

/* What a card or a token may do, from what is stored, with no call to the chain. */

/** `payer` is present if the card could begin a session now. */
export type Judgement = Authorization & { payer?: { card: Card; station: Station; budget: bigint } };

/** With `mayEndSessions`, a token is also accepted if it is that of a session at the station, or of its family. */
export async function judgeToken(
  db: Db,
  stationId: string,
  token: string,
  nowMs: number,
  { mayEndSessions }: { mayEndSessions: boolean },
): Promise<Judgement> {
  const card = await findCardByToken(db, cardToken(token));
  // An eMAID is no secret. It counts only with its certificate.
  if ((card ?? (await findContractCard(db, token)))?.kind === "contract") return { verdict: "invalid" };

  const judged = await judgeCard(db, await findStation(db, stationId), card, nowMs);
  if (judged.payer) return judged;

  const { verdict, parentToken } = judged;
  const isTheirs =
    mayEndSessions && (await hasSession(db, stationId, token, verdict === "noCredit" ? card : undefined));
  if (isTheirs) return { verdict: "accepted", parentToken };
  return { verdict: (await judgePass(db, stationId, token, nowMs))?.verdict ?? verdict, parentToken };
}

/** Whether a session at the station has this token, or a card of this card's family. */
export async function hasSession(db: Db, stationId: string, token: string, card: Card | undefined): Promise<boolean> {
  const running = (await findLiveSessions(db, stationId)).filter(
    ({ status, control }) => status === "starting" || status === "charging" || control.isGift,
  );
  const family = card ? await familyOf(db, card) : [];
  return running.some((it) => it.token === normalToken(token) || (it.cardId && family.includes(it.cardId)));
}

/**
 * Whether a card could begin a session on its driver's deposit.
 * @param agreedAtMs Given if it is too late to refuse the charge. It is then billed even if its card has expired since,
 *   or the oracle cannot settle just now.
 */
export async function judgeCard(
  db: Db,
  station: Station | undefined,
  card: Card | undefined,
  nowMs: number,
  agreedAtMs?: number,
): Promise<Judgement> {
  if (!card || !station) return { verdict: "invalid" };
  const isUnderWay = agreedAtMs !== undefined;
  const standing = await judgeStanding(db, card, agreedAtMs ?? nowMs);
  if (standing.verdict !== "accepted") return standing;
  if (!isUnderWay && (await findGasProblem(db))) return { ...standing, verdict: "noCredit" };

  const funds = await judgeDeposit(db, card.driver, station, nowMs);
  return "budget" in funds
    ? { ...standing, payer: { card, station, budget: funds.budget } }
    : { ...standing, verdict: "noCredit" };
}

/** A card's own status and group, its deposit aside. */
export async function judgeStanding(db: Db, card: Card, nowMs: number): Promise<Authorization> {
  const parent = card.parentId === null ? undefined : await findCard(db, card.parentId);
  const fault = cardFault(card, parent, nowMs);
  return fault ? { verdict: fault } : { verdict: "accepted", parentToken: await groupToken(db, card, parent) };
}

/**
 * Chargers let cards with equal parent tags end each other's sessions. The tag is made from the parent's id and not its
 * token, which a station's owner could otherwise spend from without ever having seen that card.
 */
async function groupToken(db: Db, card: Card, parent: Card | undefined): Promise<string | undefined> {
  const head = parent ?? ((await findChildIds(db, card.id)).length > 0 ? card : undefined);
  return head?.id.replaceAll("-", "").slice(0, 20).toUpperCase();
}

async function familyOf(db: Db, card: Card): Promise<string[]> {
  const headId = card.parentId ?? card.id;
  return [headId, ...(await findChildIds(db, headId))];
}

/** When a card, or its parent, expires. */
export async function findCardExpiryMs(db: Db, cardId: string): Promise<number> {
  const card = await findCard(db, cardId);
  const parent = card?.parentId ? await findCard(db, card.parentId) : undefined;
  return Math.min(card?.expiresAtMs ?? Infinity, parent?.expiresAtMs ?? Infinity);
}
