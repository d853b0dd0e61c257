import { fits } from "../../domain/metering/attribution.ts";
import type { ReceivedMessage } from "../../domain/metering/charger-message.ts";
import { meter } from "../../domain/metering/meter.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { readTimestampMs } from "../../domain/time/timestamp.ts";
import type { Db } from "../../store/schema.ts";
import { findRepeated } from "../../store/sessions/messages.ts";
import { findLiveSessions, findSession, findSessionByTransaction } from "../../store/sessions/sessions.ts";
import { meteringContext, observe } from "../lifecycle/observe.ts";

export type Attribution =
  /** It belongs to a session that its charger has begun. */
  | { to: "session"; session: Session }
  /** It is the first message of a transaction. */
  | { to: "newTransaction" }
  | { to: "nothing" };

const CLOCK_TOLERANCE_MS = 5 * 60_000;

/** Finds a message's session, looking only within the station that sent it. */
export async function attribute(
  db: Db,
  stationId: string,
  message: ReceivedMessage,
  fingerprint: string | null,
): Promise<Attribution> {
  const repeatedId = fingerprint && (await findRepeated(db, stationId, fingerprint));
  const repeated = repeatedId ? await findSession(db, repeatedId) : undefined;
  if (repeated && (await isRepeat(db, stationId, message, repeated))) return { to: "session", session: repeated };

  const { kind, transactionId } = message;
  const named = transactionId === undefined ? undefined : await findSessionByTransaction(db, stationId, transactionId);
  if (named && (named.endedAtMs === null || kind === "update")) return { to: "session", session: named };

  const live = await findLiveSessions(db, stationId);
  const running = live.filter((session) => session.transactionId !== null);
  const session = await findByConnectorOrRegister(db, message, running, named);
  if (session) return { to: "session", session };

  const isClaimed = live.some((waiting) => waiting.transactionId === null && claims(message, waiting));
  // In OCPP 2.x any event may be the first that we see of its transaction.
  const opens = message.sequenceNumber !== undefined && (isClaimed || message.token !== undefined);
  return kind === "start" || opens ? { to: "newTransaction" } : { to: "nothing" };
}

/** Whether the message carries the token or the remote start id that we gave the charger for this session. */
export function claims({ token, remoteStartId }: ReceivedMessage, session: Session): boolean {
  return remoteStartId === session.number || (token !== undefined && normalToken(token) === session.token);
}

/** Id tags are not case-sensitive. */
export function normalToken(token: string): string {
  return token.trim().toUpperCase();
}

/**
 * A charger with no clock and a meter that counts from zero can send identical messages in a later session.
 * So a message repeats that of an ended session only if its time is that session's, or nothing else awaits it.
 */
async function isRepeat(db: Db, stationId: string, message: ReceivedMessage, earlier: Session): Promise<boolean> {
  if (earlier.endedAtMs === null) return true;
  const atMs = readTimestampMs(message.timestamp, earlier.timeZone);
  const sinceMs = (earlier.startedAtMs ?? earlier.createdAtMs) - CLOCK_TOLERANCE_MS;
  if (atMs !== undefined && atMs >= sinceMs && atMs <= earlier.endedAtMs + CLOCK_TOLERANCE_MS) return true;
  if (message.kind === "start") return earlier.funding === "prepayment" || hasRegisterAdvanced(db, message, earlier);
  return !(await findLiveSessions(db, stationId)).some(({ connectorId }) => connectorId === earlier.connectorId);
}

/** A meter that does not count from zero never comes back to the register at which it began to deliver energy. */
async function hasRegisterAdvanced(db: Db, start: ReceivedMessage, earlier: Session): Promise<boolean> {
  const { openingRegisterWh = 0 } = meter([start], await meteringContext(db, earlier));
  return openingRegisterWh > 0 && earlier.usage.energyWh > 0;
}

/** For a message whose id names no running session. `ended` is the session that it does name, if any. */
async function findByConnectorOrRegister(
  db: Db,
  message: ReceivedMessage,
  running: Session[],
  ended: Session | undefined,
): Promise<Session | undefined> {
  const { kind, connectorId, transactionId, sequenceNumber } = message;
  const here = running.filter((session) => session.connectorId === connectorId && !session.control.superseded);

  if (kind === "update") return sequenceNumber === undefined ? here[0] : undefined;
  if (kind === "start") {
    if (ended && (await isMissingStart(db, ended, message))) return ended;
    return transactionId === undefined ? findRepeatedStart(db, message, here) : undefined;
  }

  const fitting: Session[] = [];
  for (const session of running) {
    const observed = await observe(db, session, message.receivedAtMs);
    const isElsewhere = connectorId !== undefined && connectorId !== session.connectorId;
    if (observed && !isElsewhere && fits(message, observed.metered, observed.context)) fitting.push(session);
  }
  return fitting.length === 1 ? fitting[0] : ended;
}

/** A start that was overtaken by its own stop. */
async function isMissingStart(db: Db, session: Session, message: ReceivedMessage): Promise<boolean> {
  return (await observe(db, session, message.receivedAtMs))?.hasGaps === true && session.status !== "settled";
}

/** Some chargers stamp a start anew each time that they send it. */
async function findRepeatedStart(db: Db, start: ReceivedMessage, here: Session[]): Promise<Session | undefined> {
  const session = here.find((candidate) => claims(start, candidate));
  const metered = session && (await observe(db, session, start.receivedAtMs))?.metered;
  const isUnmoved = metered?.usage.energyWh === 0 && metered.openingRegisterWh === Math.floor(Number(start.registerWh));
  return isUnmoved ? session : undefined;
}
