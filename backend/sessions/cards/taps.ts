import type { ReceivedMessage } from "../../domain/metering/charger-message.ts";
import { CLOCK_TOLERANCE_MS } from "../../domain/metering/tolerances.ts";
import { type Card, cardFault, cardToken } from "../../domain/sessions/card.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { readTimestampMs } from "../../domain/time/timestamp.ts";
import type { Authorization } from "../../ocpp/events.ts";
import type { Db } from "../../store/schema.ts";
import { findCard, findCardByToken, findChildIds, findContractCard, setTap } from "../../store/sessions/cards.ts";
import { findLiveSessions } from "../../store/sessions/sessions.ts";
import { findStation, type Station } from "../../store/stations/stations.ts";
import type { Tx } from "../../store/store.ts";
import { createDepositSession, judgeDeposit } from "../deposits/sessions.ts";
import { normalToken } from "../messages/attribute.ts";
import type { Oracle } from "../oracle.ts";
import { judgePass } from "./passes.ts";

type Judgement = Authorization & { card?: Card; station?: Station; budget?: bigint };

/** How long after a tap the charge that it allowed can begin. */
const TAP_LASTS_MS = 15 * 60_000;
/** A start that arrives later than this would leave too little of the 72 hours in which it must settle. */
const MAX_BACKLOG_MS = 48 * 3600_000;

/** Answers a charger's question about a token from what is stored, with no call to the chain. */
export async function authorizeToken(oracle: Oracle, stationId: string, token: string): Promise<Authorization> {
  const { store, clock } = oracle;
  const nowMs = clock.nowMs();
  const named = await findCardByToken(store.db, cardToken(token));
  // An eMAID is no secret. It counts only with its certificate.
  if ((named ?? (await findContractCard(store.db, token)))?.kind === "contract") return { verdict: "invalid" };

  const { verdict, parentToken, card } = await judgeCard(store.db, stationId, named, nowMs);
  if (verdict === "accepted" && card) {
    // Without this note, a start that arrives late would count from its arrival, and most of its charge go unpaid.
    await store.write(({ db }) => setTap(db, card.id, { tappedStationId: stationId, tappedAtMs: nowMs }));
    return { verdict, parentToken };
  }

  // A charger also asks before a remote start, and before it lets a card end its own or its family's session.
  const live = await findLiveSessions(store.db, stationId);
  const running = live.filter(
    ({ status, control }) => status === "starting" || status === "charging" || control.isGift,
  );
  const family = card && verdict === "noCredit" ? await familyOf(store.db, card) : [];
  const isTheirs = running.some((it) => it.token === normalToken(token) || (it.cardId && family.includes(it.cardId)));
  if (isTheirs) return { verdict: "accepted", parentToken };
  return { verdict: (await judgePass(store.db, stationId, token, nowMs))?.verdict ?? verdict, parentToken };
}

/** Opens a deposit session for the card that a transaction carries, if that card can pay. */
export async function openForCard(
  oracle: Oracle,
  tx: Tx,
  stationId: string,
  message: ReceivedMessage,
): Promise<Session | undefined> {
  const { token, kind, connectorId = 0, receivedAtMs } = message;
  if (token === undefined || kind === "stop") return undefined;
  const payer = await payingCard(tx.db, stationId, token, message);
  const { card, station, budget } = await judgeCard(tx.db, stationId, payer, receivedAtMs);
  if (!card || !station || budget === undefined) return undefined;

  await setTap(tx.db, card.id, { tappedStationId: null, tappedAtMs: null });
  const fields = { driver: card.driver, cardId: card.id, token: normalToken(token), connectorId, budget };
  return createDepositSession(oracle, tx, station, fields, matchingTapMs(card, station, message));
}

/** The tag of the family or fleet of a session's card. */
export async function parentTokenOf(db: Db, { cardId }: Session): Promise<string | undefined> {
  const card = cardId === null ? undefined : await findCard(db, cardId);
  return card && groupToken(db, card, await parentOf(db, card));
}

export async function judgeCard(db: Db, stationId: string, card: Card | undefined, nowMs: number): Promise<Judgement> {
  const station = card && (await findStation(db, stationId));
  if (!card || !station) return { verdict: "invalid" };

  const parent = await parentOf(db, card);
  const fault = cardFault(card, parent, nowMs);
  if (fault) return { verdict: fault };

  const parentToken = await groupToken(db, card, parent);
  const funds = await judgeDeposit(db, card.driver, station, nowMs);
  if ("budget" in funds) return { verdict: "accepted", parentToken, card, station, budget: funds.budget };
  return { verdict: "noCredit", parentToken, card };
}

/** A contract pays only on its tap, which nothing but a check of its certificate sets, and which a session uses up. */
async function payingCard(
  db: Db,
  stationId: string,
  token: string,
  message: ReceivedMessage,
): Promise<Card | undefined> {
  const contract = await findContractCard(db, token);
  const station = contract?.tappedStationId === stationId ? await findStation(db, stationId) : undefined;
  if (contract && station) {
    const isRecent = message.receivedAtMs - (contract.tappedAtMs ?? 0) <= TAP_LASTS_MS;
    if (isRecent || matchingTapMs(contract, station, message) !== undefined) return contract;
  }
  const card = await findCardByToken(db, cardToken(token));
  return card?.kind === "contract" ? undefined : card;
}

/** A start that was queued offline counts from its tap, if its own timestamp agrees. */
function matchingTapMs(
  { tappedStationId, tappedAtMs }: Card,
  station: Station,
  message: ReceivedMessage,
): number | undefined {
  if (tappedStationId !== station.id || tappedAtMs === null) return undefined;
  const afterTapMs = (readTimestampMs(message.timestamp, station.timeZone) ?? Infinity) - tappedAtMs;
  const isConfirmed = afterTapMs >= -CLOCK_TOLERANCE_MS && afterTapMs <= TAP_LASTS_MS;
  return isConfirmed && message.receivedAtMs - tappedAtMs < MAX_BACKLOG_MS ? tappedAtMs : undefined;
}

async function parentOf(db: Db, { parentId }: Card): Promise<Card | undefined> {
  return parentId === null ? undefined : findCard(db, parentId);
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
