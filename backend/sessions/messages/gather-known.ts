import type { ReceivedMessage } from "../../domain/metering/charger-message.ts";
import { fingerprint } from "../../domain/metering/fits.ts";
import { belongsToTransaction } from "../../domain/metering/timeline.ts";
import type { Candidate, Known } from "../../domain/sessions/attribution.ts";
import { unpricedContext } from "../../domain/sessions/context.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { getMeta } from "../../store/meta.ts";
import type { Db } from "../../store/schema.ts";
import { findMessages, findOuterMessages, findRepeated } from "../../store/sessions/messages.ts";
import {
  findEndedSessions,
  findLiveSessions,
  findSession,
  findSessionByTransaction,
} from "../../store/sessions/sessions.ts";
import { findConnectors } from "../../store/stations/stations.ts";
import { FORGOTTEN_FOR_MS } from "../lifecycle/restore.ts";

/** Enough messages at each end of a session to hold its start and its latest sequence number. */
const OUTER_MESSAGES = 8;
/** How many ended sessions a stop is compared with. */
const ENDED_SESSIONS = 4;
/** Some chargers say that a connector is empty just before they send its stop. */
const STOP_FOLLOWS_WITHIN_MS = 60_000;

/** Reads what is needed to find a message's session, looking only within the station that sent it. */
export async function gatherKnown(db: Db, stationId: string, message: ReceivedMessage): Promise<Known> {
  const { kind, transactionId } = message;
  const candidate = async (session: Session, isWhole = false): Promise<Candidate> => ({
    session,
    messages: await (isWhole ? findMessages(db, session.id) : findOuterMessages(db, session.id, OUTER_MESSAGES)),
    context: unpricedContext(session),
  });
  const [repeatedId, named, live] = await Promise.all([
    kind !== "update" && findRepeated(db, stationId, fingerprint(message)),
    transactionId === undefined ? undefined : findSessionByTransaction(db, stationId, transactionId),
    findLiveSessions(db, stationId),
  ]);
  const repeated = repeatedId ? await findSession(db, repeatedId) : undefined;

  const recent: Candidate[] = [];
  if (kind !== "update" && named?.endedAtMs !== null) {
    for (const session of live)
      if (session.transactionId !== null) recent.push(await candidate(session, kind === "stop"));
    const ended = kind === "stop" ? await findEndedSessions(db, stationId, ENDED_SESSIONS) : [];
    for (const session of ended) recent.push(await candidate(session));
  }
  return {
    live,
    repeated: repeated && (await candidate(repeated)),
    named: named && (await candidate(named)),
    recent,
    hasForgotten: kind === "stop" && !named && (await hasForgotten(db, stationId, recent, message.receivedAtMs)),
  };
}

/** Whether one of the station's connectors has shown neither that it is empty nor its transaction since a restore. */
async function hasForgotten(db: Db, stationId: string, recent: Candidate[], nowMs: number): Promise<boolean> {
  const restoredAtMs = (await getMeta(db, "restoredAtMs")) ?? -Infinity;
  if (nowMs > restoredAtMs + FORGOTTEN_FOR_MS) return false;
  const heard = recent.filter(({ messages }) =>
    messages.some((each) => belongsToTransaction(each) && each.receivedAtMs >= restoredAtMs),
  );
  return (await findConnectors(db, stationId)).some(
    ({ connectorId, emptyAtMs }) =>
      connectorId > 0 &&
      ((emptyAtMs ?? 0) < restoredAtMs || (emptyAtMs ?? 0) > nowMs - STOP_FOLLOWS_WITHIN_MS) &&
      !heard.some(({ session }) => session.connectorId === connectorId),
  );
}
