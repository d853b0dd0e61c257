import type { Activity, ChargerMessage } from "../../domain/metering/charger-message.ts";
import { isRegister } from "../../domain/metering/samples.ts";
import type { ConnectorStatus } from "../../domain/stations/connector-status.ts";
import { MINUTE_MS } from "../../domain/time/units.ts";
import type { CommandOutcome } from "../../ocpp/events.ts";

/*
 * What a node keeps in memory about each of its chargers, to know when to ask it something. A charger that behaves
 * well costs no read of the database while it charges, and a stop can be forced while none can be written.
 */

/** A stop that has been sent, and has not ended its transaction. */
export interface Stopping {
  /** When the charger was last told something that should have ended the flow of energy. */
  sinceMs: number;
  checkAtMs: number;
  /** It refused the last stop. */
  isRefused: boolean;
  /** How many of the further moves have been tried. */
  moves: number;
  /** All have been, and its owner has been told so. */
  isExhausted?: boolean;
  /** The connectors at which it has been looked for, if its charger has not named its own. */
  guesses?: number[];
}

export interface WatchedTransaction {
  id: string;
  /** 0 until it is known. */
  connectorId: number;
  activity?: Activity;
  /** When the charger last showed that it runs. */
  aliveAtMs: number;
  askAtMs: number;
  /** How many requests for a reading have brought none. */
  unanswered: number;
  stopping?: Stopping;
}

/** What we have done to a connector to end a charge, and must undo. */
export interface ForcedStop {
  transactionId: string;
  isLimited: boolean;
  isClosed: boolean;
  wasReset: boolean;
}

export interface Watch {
  isConnected: boolean;
  connectedAtMs: number;
  disconnectedAtMs: number;
  /** Whether what is stored has been read on this connection. */
  isLoaded: boolean;
  /** What each connector has said on this connection, unless that is in doubt. */
  statuses: Map<number, ConnectorStatus>;
  askStatusAtMs: number;
  statusRequests: number;
  /** When to ask for the transactions that a restore may have lost. */
  askLostAtMs: number;
  lostRequests: number;
  transactions: Map<string, WatchedTransaction>;
  /** By connector. */
  forcedStops: Map<number, ForcedStop>;
  undoAtMs: number;
  /** No round begins before this, after one has failed. */
  restsUntilMs: number;
  /** Present while the charger is being asked. */
  round?: Promise<void>;
}

/** A charger that reports its connectors by itself has done so by then. */
const STATUS_WITHIN_MS = 2000;
/** One that has a queue of messages has begun to send it by then. */
const QUEUE_WITHIN_MS = 10_000;
/** One and a half of the sampling intervals that we set. */
const READING_WITHIN_MS = 90_000;
/** Many chargers send no readings while no energy flows. */
const PAUSED_READING_WITHIN_MS = 10 * MINUTE_MS;
/** The time that a charger has for obeying. The stop is repeated within it. */
export const OBEYS_WITHIN_MS = 90_000;
const MAX_TRANSACTIONS = 256;
const MAX_CONNECTORS = 1000;

export function newWatch(): Watch {
  return {
    isConnected: false,
    connectedAtMs: 0,
    disconnectedAtMs: 0,
    isLoaded: false,
    statuses: new Map(),
    askStatusAtMs: Infinity,
    statusRequests: 0,
    askLostAtMs: Infinity,
    lostRequests: 0,
    transactions: new Map(),
    forcedStops: new Map(),
    undoAtMs: Infinity,
    restsUntilMs: 0,
  };
}

export function dueAtMs(watch: Watch): number {
  let atMs = Math.min(watch.askStatusAtMs, watch.askLostAtMs, watch.undoAtMs);
  for (const { askAtMs, stopping } of watch.transactions.values())
    atMs = Math.min(atMs, askAtMs, stopping?.checkAtMs ?? Infinity);
  return watch.isConnected ? Math.max(atMs, watch.restsUntilMs) : Infinity;
}

export function noteConnection(watch: Watch, nowMs: number): void {
  Object.assign(watch, { isConnected: true, connectedAtMs: nowMs, isLoaded: false, lostRequests: 0 });
  doubtAll(watch, nowMs, QUEUE_WITHIN_MS);
}

export function noteBoot(watch: Watch, nowMs: number): void {
  doubtAll(watch, nowMs, OBEYS_WITHIN_MS);
}

/** @param restMs How long the charger is left to say what has become of a charge that was to stop. */
function doubtAll(watch: Watch, nowMs: number, restMs: number): void {
  watch.restsUntilMs = 0;
  watch.statuses.clear();
  watch.statusRequests = 0;
  watch.askStatusAtMs = nowMs + STATUS_WITHIN_MS;
  for (const transaction of watch.transactions.values()) {
    transaction.askAtMs = nowMs + QUEUE_WITHIN_MS;
    transaction.unanswered = 0;
    const { stopping } = transaction;
    if (stopping) stopping.checkAtMs = Math.max(stopping.checkAtMs, nowMs + restMs);
  }
}

export function doubtStatus(watch: Watch, connectorId: number, nowMs: number): void {
  watch.statuses.delete(connectorId);
  watch.statusRequests = 0;
  watch.askStatusAtMs = nowMs;
}

export function noteStatus(watch: Watch, connectorId: number, status: ConnectorStatus, nowMs: number): void {
  const before = watch.statuses.get(connectorId);
  if (connectorId > MAX_CONNECTORS || before === status) return;
  watch.statuses.set(connectorId, status);
  if (status !== "available" && status !== "preparing") checkStatusSoon(watch, nowMs);
}

/** Whatever keeps a connector from being sold may end without a word. */
function checkStatusSoon(watch: Watch, nowMs: number): void {
  watch.statusRequests = 0;
  watch.askStatusAtMs = Math.min(watch.askStatusAtMs, nowMs + MINUTE_MS);
}

/** Gives the transaction's entry, and makes one if it has none. */
export function watchTransaction(watch: Watch, id: string, nowMs: number): WatchedTransaction {
  const known = watch.transactions.get(id);
  if (known) return known;
  const transaction = { id, connectorId: 0, aliveAtMs: 0, askAtMs: nowMs + QUEUE_WITHIN_MS, unanswered: 0 };
  // Made-up ids must not fill the memory.
  if (watch.transactions.size < MAX_TRANSACTIONS) watch.transactions.set(id, transaction);
  return transaction;
}

export function hasTransactionAt(watch: Watch, connectorId: number): boolean {
  return [...watch.transactions.values()].some((transaction) => transaction.connectorId === connectorId);
}

export function forgetTransaction(watch: Watch, id: string, nowMs: number): void {
  if (!watch.transactions.delete(id)) return;
  checkStatusSoon(watch, nowMs);
  undoSoon(watch, nowMs);
}

/** A charge that was forced to stop may be over. */
export function undoSoon(watch: Watch, nowMs: number): void {
  if (watch.forcedStops.size > 0) watch.undoAtMs = nowMs;
}

export function noteMessage(watch: Watch, message: ChargerMessage, nowMs: number): void {
  const { kind, transactionId, connectorId, activity, samples } = message;
  if (kind !== "update" && transactionId !== undefined) forgetTransaction(watch, transactionId, nowMs);
  if (kind === "stop") return;
  const concerned =
    transactionId === undefined
      ? [...watch.transactions.values()].filter((each) => kind === "update" && each.connectorId === connectorId)
      : [watchTransaction(watch, transactionId, nowMs)];

  for (const transaction of concerned) {
    transaction.connectorId = connectorId || transaction.connectorId;
    transaction.activity = activity ?? transaction.activity;
    if (transactionId !== undefined) transaction.aliveAtMs = nowMs;
    // Some chargers say that they hold the vehicle back while energy flows.
    const isPaused = !["charging", "pausedByCharger", undefined].includes(transaction.activity);
    const askAtMs = nowMs + (isPaused ? PAUSED_READING_WITHIN_MS : READING_WITHIN_MS);
    if (kind === "start" || samples.some(isRegister)) Object.assign(transaction, { askAtMs, unanswered: 0 });
    // A reading after the stop lets the connector be sold again.
    else if (activity === "idle" && transaction.stopping) transaction.askAtMs = nowMs;
    else if (activity) transaction.askAtMs = Math.min(transaction.askAtMs, askAtMs);
    // A refused stop has no time to take effect, so the first sign of energy after it is enough.
    const { stopping } = transaction;
    if (stopping?.isRefused && stopping.moves === 0) stopping.checkAtMs = nowMs;
  }
}

export function noteStop(watch: Watch, transactionId: string, outcome: CommandOutcome, nowMs: number): void {
  if (outcome === "busy") return;
  const transaction = watchTransaction(watch, transactionId, nowMs);
  const isRefused = outcome === "rejected";
  const isFirstRefusal = isRefused && !transaction.stopping?.isRefused;
  transaction.stopping ??= { sinceMs: nowMs, checkAtMs: nowMs + OBEYS_WITHIN_MS, isRefused, moves: 0 };
  transaction.stopping.isRefused = isRefused;
  if (!isFirstRefusal) return;
  // A charger also refuses the stop of a transaction that is over.
  transaction.askAtMs = nowMs;
  doubtStatus(watch, transaction.connectorId, nowMs);
}
