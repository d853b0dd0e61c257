import type { ReceivedMessage } from "../../domain/metering/charger-message.ts";
import { CLOCK_TOLERANCE_MS } from "../../domain/metering/tolerances.ts";
import { type Card, cardToken, normalToken } from "../../domain/sessions/card.ts";
import type { Session } from "../../domain/sessions/session.ts";
import type { Authorization } from "../../ocpp/events.ts";
import { guards } from "../../store/guards.ts";
import type { Db } from "../../store/schema.ts";
import { findCardByToken, findContractCard } from "../../store/sessions/cards.ts";
import { deleteTaps, findTaps, insertTap } from "../../store/sessions/taps.ts";
import { findStation, type Station } from "../../store/stations/stations.ts";
import type { Tx } from "../../store/store.ts";
import { createDepositSession } from "../deposits/sessions.ts";
import type { Oracle } from "../oracle.ts";
import { readAheadForCard } from "../read-ahead.ts";
import { agreementByTap, agreementWithoutTap, type CardStart, MAX_BACKLOG_MS, queuedAtMs } from "./agreement.ts";
import { hasSession, type Judgement, judgeCard, judgeToken } from "./judge.ts";
import { isVetoed } from "./veto.ts";

/** Answers a charger's question about a token. It also asks before a remote start, and before a card ends a session. */
export async function authorizeToken(oracle: Oracle, stationId: string, token: string): Promise<Authorization> {
  const { store, clock } = oracle;
  const nowMs = clock.nowMs();
  const judge = (db: Db): Promise<Judgement> => judgeToken(db, stationId, token, nowMs, { mayEndSessions: true });
  const options = { guard: guards.station(stationId) };
  async function judgeAndNote(tx: Tx): Promise<Judgement> {
    await readAheadForCard(tx, stationId, token);
    const judged = await judge(tx.db);
    if (judged.payer && !oracle.allowsCard) await noteTap(tx.db, judged.payer.card, judged.payer.station, nowMs);
    return judged;
  }
  /** Ending a session needs no disk. */
  async function unlessEnding(error: unknown, card?: Card): Promise<void> {
    if (!(await hasSession(store.db, stationId, token, card))) throw error;
  }

  const { verdict, parentToken, payer } = await store.write(judgeAndNote, options).catch(async (error: unknown) => {
    const judged = await judge(store.db);
    if (judged.payer && !oracle.allowsCard) await unlessEnding(error, judged.payer.card);
    return judged;
  });
  // The plug-in may take seconds, so where there is one, the tap is noted only after it has had its say.
  if (!payer || !oracle.allowsCard) return { verdict, parentToken };
  if (await isVetoed(oracle, stationId, payer.card)) {
    const mayEndSession = await hasSession(store.db, stationId, token, payer.card);
    return mayEndSession ? { verdict, parentToken } : { verdict: "blocked" };
  }
  await store
    .write(({ db }) => noteTap(db, payer.card, payer.station, nowMs), options)
    .catch((error: unknown) => unlessEnding(error, payer.card));
  return { verdict, parentToken };
}

/** Without this note, a start that arrives late would count from its arrival, and at the price of that time. */
export async function noteTap(db: Db, card: Card, station: Station, nowMs: number): Promise<void> {
  await deleteTaps(db, card.id, nowMs - MAX_BACKLOG_MS);
  await insertTap(db, { cardId: card.id, stationId: station.id, atMs: nowMs, tariffId: station.tariffId });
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
  const absence = oracle.contacts.recentAbsence(stationId, receivedAtMs);
  const startOf = async ({ id }: Card): Promise<CardStart> => ({
    station,
    message,
    absence,
    taps: await findTaps(tx.db, id, stationId),
  });

  // A contract pays only on its tap, which nothing but a check of its certificate sets, and which a session uses up.
  const contract = await findContractCard(tx.db, token);
  const isCertified = contract && agreementByTap({ ...(await startOf(contract)), absence: undefined });
  const card = isCertified ? contract : await findCardByToken(tx.db, cardToken(token));
  if (!card || (card.kind === "contract" && !isCertified)) return undefined;

  const start = await startOf(card);
  const { atMs, tariffId, tap } = agreementByTap(start) ?? (await agreementWithoutTap(tx.db, start));
  // It may have been another wallet's card then.
  if (atMs < card.createdAtMs - CLOCK_TOLERANCE_MS) return undefined;
  // What was agreed still counts if the card has expired since, or the station has closed or changed hands.
  const loginSetBy = tap ? station.owner : station.loginSetBy;
  const stillOpen = atMs < receivedAtMs ? ({ active: 1, archivedBy: null } as const) : {};
  const terms = { ...station, ...stillOpen, tariffId, loginSetBy };
  const isUnderWay = tap !== undefined || queuedAtMs(start) !== undefined;
  const { payer } = await judgeCard(tx.db, terms, card, receivedAtMs, isUnderWay ? atMs : undefined);
  if (!payer) return undefined;

  await deleteTaps(tx.db, card.id, tap?.atMs ?? atMs, stationId);
  const fields = { driver: card.driver, cardId: card.id, token: normalToken(token), connectorId, budget: payer.budget };
  return createDepositSession(oracle, tx, payer.station, fields, atMs, message);
}
