import type { ReceivedMessage } from "../../domain/metering/charger-message.ts";
import { stampOf } from "../../domain/metering/timeline.ts";
import { CLOCK_TOLERANCE_MS } from "../../domain/metering/tolerances.ts";
import { isNeverDearer, type Terms, termsAt } from "../../domain/sessions/agreed-terms.ts";
import { type Card, cardToken, NO_TAP, normalToken } from "../../domain/sessions/card.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { readTimestampMs } from "../../domain/time/timestamp.ts";
import type { Authorization } from "../../ocpp/events.ts";
import { getTariff } from "../../store/chain/tariffs.ts";
import type { Db } from "../../store/schema.ts";
import { findCardByToken, findContractCard, setTap } from "../../store/sessions/cards.ts";
import { findStation, type Station } from "../../store/stations/stations.ts";
import type { Tx } from "../../store/store.ts";
import type { Absence } from "../chargers/contacts.ts";
import { createDepositSession } from "../deposits/sessions.ts";
import { findTermsHistory } from "../deposits/terms.ts";
import type { Oracle } from "../oracle.ts";
import { hasSession, judgeCard, judgeToken } from "./judge.ts";

/** How long after a tap the charge that it allowed can begin. */
const TAP_LASTS_MS = 15 * 60_000;
/** A start that arrives later than this would leave too little of the 72 hours in which it must settle. */
const MAX_BACKLOG_MS = 48 * 3600_000;

/** When a driver agreed to a charge, and at which price. */
interface Agreement {
  atMs: number;
  tariffId: number;
}

/** Answers a charger's question about a token. It also asks before a remote start, and before a card ends a session. */
export async function authorizeToken(oracle: Oracle, stationId: string, token: string): Promise<Authorization> {
  const { store, clock } = oracle;
  const nowMs = clock.nowMs();
  const { verdict, parentToken, payer } = await judgeToken(store.db, stationId, token, nowMs, { mayEndSessions: true });
  try {
    if (payer) await store.write(({ db }) => noteTap(db, payer.card, payer.station, nowMs));
  } catch (error) {
    // Ending a session needs no disk.
    if (!(await hasSession(store.db, stationId, token, payer?.card))) throw error;
  }
  return { verdict, parentToken };
}

/** Without this note, a start that arrives late would count from its arrival, and at the price of that time. */
export function noteTap(db: Db, card: Card, station: Station, nowMs: number): Promise<void> {
  return setTap(db, card.id, { tappedStationId: station.id, tappedAtMs: nowMs, tappedTariffId: station.tariffId });
}

/** Opens a deposit session for the card that a transaction carries, if that card can pay. */
export async function openForCard(
  oracle: Oracle,
  tx: Tx,
  stationId: string,
  message: ReceivedMessage,
): Promise<Session | undefined> {
  const { token, kind, connectorId = 0, receivedAtMs } = message;
  const station = token === undefined || kind === "stop" ? undefined : await findStation(tx.db, stationId);
  if (token === undefined || !station) return undefined;
  const card = await payingCard(tx.db, station, token, message);
  if (!card) return undefined;
  const tap = tapOf(card, station, message);
  const absence = oracle.contacts.recentAbsence(stationId, receivedAtMs);
  const { atMs, tariffId } = tap ?? (await agreementWithoutTap(tx.db, card, station, message, absence));
  const wasQueued = queuedAtMs(message, station, absence) !== undefined;
  // A tap that was accepted before the station changed hands still counts.
  const loginSetBy = tap ? station.owner : station.loginSetBy;
  const { payer } = await judgeCard(
    tx.db,
    { ...station, tariffId, loginSetBy },
    card,
    receivedAtMs,
    tap !== undefined || wasQueued,
  );
  if (!payer) return undefined;

  await setTap(tx.db, card.id, NO_TAP);
  const fields = { driver: card.driver, cardId: card.id, token: normalToken(token), connectorId, budget: payer.budget };
  return createDepositSession(oracle, tx, payer.station, fields, atMs);
}

/** A contract pays only on its tap, which nothing but a check of its certificate sets, and which a session uses up. */
async function payingCard(
  db: Db,
  station: Station,
  token: string,
  message: ReceivedMessage,
): Promise<Card | undefined> {
  const contract = await findContractCard(db, token);
  if (contract && tapOf(contract, station, message)) return contract;
  const card = await findCardByToken(db, cardToken(token));
  return card?.kind === "contract" ? undefined : card;
}

/** The tap that allowed this start. A start that was queued offline counts from it, if its own timestamp agrees. */
function tapOf(card: Card, station: Station, { timestamp, receivedAtMs }: ReceivedMessage): Agreement | undefined {
  const { tappedStationId, tappedAtMs } = card;
  if (tappedStationId !== station.id || tappedAtMs === null) return undefined;
  const tariffId = card.tappedTariffId ?? station.tariffId;
  const afterTapMs = (readTimestampMs(timestamp, station.timeZone) ?? Infinity) - tappedAtMs;
  const isConfirmed = afterTapMs >= -CLOCK_TOLERANCE_MS && afterTapMs <= TAP_LASTS_MS;
  if (isConfirmed && receivedAtMs - tappedAtMs < MAX_BACKLOG_MS) return { atMs: tappedAtMs, tariffId };
  return receivedAtMs - tappedAtMs <= TAP_LASTS_MS ? { atMs: receivedAtMs, tariffId } : undefined;
}

/**
 * A charger that is offline accepts a card by itself, and only its own clock says when. That time does not count if the
 * price has fallen since, or an owner's charger could claim any earlier price.
 */
async function agreementWithoutTap(
  db: Db,
  card: Card,
  station: Station,
  message: ReceivedMessage,
  absence: Absence | undefined,
): Promise<Agreement> {
  const { receivedAtMs } = message;
  const present = { atMs: receivedAtMs, tariffId: station.tariffId };
  if (!absence) return present;
  const earliestMs = Math.max(absence.fromMs - TAP_LASTS_MS, receivedAtMs - MAX_BACKLOG_MS);
  const stampedMs = queuedAtMs(message, station, absence);
  const tappedAtMs = card.tappedStationId === station.id ? card.tappedAtMs : null;
  const isFresh = Math.abs((stampOf(message, station.timeZone) ?? 0) - receivedAtMs) <= CLOCK_TOLERANCE_MS;
  if (isFresh && stampedMs === undefined) return present;
  const atMs = [stampedMs, tappedAtMs].find((candidateMs) => candidateMs && candidateMs > earliestMs);
  const history = await findTermsHistory(db, station.key);
  if (!atMs) return { ...present, tariffId: await lowestSince(db, history, earliestMs, station.tariffId) };
  const earlier = termsAt(history, atMs);
  if (!earlier?.isOpen) return present;
  // A stamp from before the card's tap here shows only that the clock is behind.
  if (earlier.tariffId === station.tariffId)
    return atMs === stampedMs && atMs > (tappedAtMs ?? 0) ? { ...present, atMs } : present;
  const hasFallen = isNeverDearer(await getTariff(db, station.tariffId), await getTariff(db, earlier.tariffId));
  return hasFallen ? present : { atMs, tariffId: earlier.tariffId };
}

/** A start's own time, if the charger was out of reach then. Any other time in the past is that of a slow clock. */
function queuedAtMs(start: ReceivedMessage, { timeZone }: Station, absence: Absence | undefined): number | undefined {
  const stampedMs = stampOf(start, timeZone);
  if (!absence || stampedMs === undefined) return undefined;
  return stampedMs >= absence.fromMs - CLOCK_TOLERANCE_MS && stampedMs < absence.toMs ? stampedMs : undefined;
}

/** A start with no time at all may have waited in a queue through any change of price. Doubt favours the driver. */
async function lowestSince(db: Db, history: Terms[], sinceMs: number, presentId: number): Promise<number> {
  let lowestId = presentId;
  for (const [index, { isOpen, tariffId }] of history.entries()) {
    if (!isOpen || (history[index + 1]?.fromMs ?? Infinity) <= sinceMs) continue;
    if (isNeverDearer(await getTariff(db, tariffId), await getTariff(db, lowestId))) lowestId = tariffId;
  }
  return lowestId;
}
