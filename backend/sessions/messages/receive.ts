import type { ChargerMessage, ReceivedMessage } from "../../domain/metering/charger-message.ts";
import { fingerprint as fingerprintOf } from "../../domain/metering/fits.ts";
import { withMeteredSamples } from "../../domain/metering/samples.ts";
import { isNumbered } from "../../domain/metering/timeline.ts";
import { formatValue } from "../../domain/pricing/currency.ts";
import { attribute } from "../../domain/sessions/attribution.ts";
import { hasAnotherToken, movesTo } from "../../domain/sessions/contradictions.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { startOfContinuation } from "../../domain/sessions/take-over.ts";
import type { TransactionReply } from "../../ocpp/events.ts";
import { errorSummary } from "../../platform/error-summary.ts";
import { getTariff } from "../../store/chain/tariffs.ts";
import { guards } from "../../store/guards.ts";
import { insertMessage } from "../../store/sessions/messages.ts";
import { updateSession } from "../../store/sessions/sessions.ts";
import { writeRoutine } from "../../store/stations/routine-write.ts";
import type { Tx } from "../../store/store.ts";
import { judgePresented } from "../cards/presented.ts";
import { chargerBudget } from "../chargers/budget.ts";
import { advance } from "../lifecycle/advance.ts";
import { changeSession } from "../lifecycle/save.ts";
import type { Oracle } from "../oracle.ts";
import { readAheadForCard, readAheadForSession } from "../read-ahead.ts";
import { beginTransaction, fundTransaction } from "./begin.ts";
import { gatherKnown } from "./gather-known.ts";
import { supersede } from "./supersede.ts";
import { endIfTakenOver } from "./take-over.ts";
import { addReadingInJob, asEvidence, notePrecedent, takeReading } from "./take-reading.ts";

/** `openedByCard` is the session that the message has given a card to pay for it. */
type Reply = TransactionReply & { openedByCard?: string };

/** Stores a charger's message, and resolves once it is on disk. No fault in judging it can undo that. */
export async function receiveMessage(
  oracle: Oracle,
  stationId: string,
  sent: ChargerMessage,
  raw: string,
): Promise<Reply> {
  // The raw frame keeps the rest.
  const message = withMeteredSamples({ receivedAtMs: oracle.clock.nowMs(), ...sent });
  try {
    const reply = await takeReading(oracle, stationId, message, raw);
    if (reply) return reply;
  } catch (error) {
    oracle.logger.error({ stationId, cause: errorSummary(error) }, "a reading could not be added to its tally");
  }
  const job = (tx: Tx): Promise<Reply> => storeAndJudge(oracle, tx, stationId, message, raw);
  if (message.sign === "empty") return writeRoutine(oracle.store, stationId, job);
  return oracle.store.write(job, { guard: guards.station(stationId) });
}

async function storeAndJudge(
  oracle: Oracle,
  tx: Tx,
  stationId: string,
  message: ReceivedMessage,
  raw: string,
): Promise<Reply> {
  const fingerprint = message.kind === "update" ? null : fingerprintOf(message);
  const logFailure = (error: unknown): undefined =>
    void oracle.logger.error(
      { stationId, cause: errorSummary(error) },
      "a charger's message was stored but not judged",
    );

  const found = await tx.attempt(() => sessionFor(oracle, tx, stationId, message)).catch(logFailure);
  // A free connector is news only to a session.
  if (!found && message.sign) return {};
  const evidence = found?.start ?? asEvidence(message, found?.session);
  await insertMessage(tx.db, { stationId, sessionId: found?.session.id, fingerprint, raw, message: evidence });
  if (!found && message.kind === "stop")
    tx.afterCommit(() => oracle.changes.publish({ type: "orphan", id: stationId }));
  if (!found) return replyTo(oracle, tx, stationId, message, undefined);

  const cost = await addIfReading(oracle, tx, found.session, evidence);
  if (cost !== undefined) {
    const reply = await replyTo(oracle, tx, stationId, message, { ...found, session: { ...found.session, cost } });
    await notePrecedent(oracle, tx, found.session, message, reply);
    return reply;
  }
  if (message.kind !== "update") await readAheadForSession(tx, found.session, message.kind === "stop");
  tx.afterCommit(() => oracle.tallies.dropPrecedents(stationId));
  const judged = await tx.attempt(() => advance(oracle, tx, found.session)).catch(logFailure);
  if (!judged) await updateSession(tx.db, found.session.id, { dueAtMs: message.receivedAtMs });
  return replyTo(oracle, tx, stationId, message, { ...found, session: judged ?? found.session });
}

interface Found {
  session: Session;
  /** Whether this is the message that decides who pays. */
  isOpening: boolean;
  /** What is stored in the message's place, if it takes a transaction over. */
  start?: ReceivedMessage;
}

async function sessionFor(
  oracle: Oracle,
  tx: Tx,
  stationId: string,
  message: ReceivedMessage,
): Promise<Found | undefined> {
  const { kind, token } = message;
  const [known] = await Promise.all([
    gatherKnown(tx.db, stationId, message),
    kind === "start" && token !== undefined && readAheadForCard(tx, stationId, token, message.connectorId ?? 0),
  ]);
  const start = await endIfTakenOver(oracle, tx, message, known);
  if (start) return { session: await beginTransaction(oracle, tx, stationId, start), isOpening: true, start };

  const attribution = attribute(message, known);
  if (attribution.to === "nothing") return undefined;
  if (attribution.to === "newTransaction") {
    const start = startOfContinuation(message, known.named);
    return { session: await beginTransaction(oracle, tx, stationId, start ?? message), isOpening: true, start };
  }

  let { session } = attribution;
  const isRunning = session.endedAtMs === null && session.control.outlet.state !== "superseded";
  const connectorId = isRunning ? movesTo(message, session.connectorId) : undefined;
  if (connectorId) {
    session = await changeSession(oracle, tx, session, { connectorId });
    await supersede(oracle, tx, session, message);
  }
  const mayFund = isNumbered(message) && (message.token !== undefined || message.remoteStartId !== undefined);
  if (!mayFund || !isRunning || session.funding !== "none") return { session, isOpening: message.kind === "start" };
  return { session: await fundTransaction(oracle, tx, session, message), isOpening: !session.control.isGift };
}

/** Gives the session's cost if its tally could take the message. Judging in full replaces a tally that fails. */
async function addIfReading(
  oracle: Oracle,
  tx: Tx,
  session: Session,
  message: ReceivedMessage,
): Promise<bigint | undefined> {
  if (message.kind !== "update" || hasAnotherToken(message, session)) return undefined;
  return tx.attempt(() => addReadingInJob(oracle, tx, session, message)).catch(() => undefined);
}

async function replyTo(
  { currency }: Oracle,
  tx: Tx,
  stationId: string,
  message: ReceivedMessage,
  found?: Found,
): Promise<Reply> {
  const { session, isOpening = false } = found ?? {};
  const authorization = await judgePresented(tx.db, stationId, message, session, isOpening);
  if (!session || session.funding === "none") return { authorization, issuedTransactionId: session?.number };

  const needsBudget = session.endedAtMs === null && (isOpening || authorization !== undefined);
  return {
    authorization,
    issuedTransactionId: session.number,
    totalCost: Number(formatValue(session.cost, currency)),
    openedByCard: isOpening && session.cardId !== null ? session.id : undefined,
    budget: needsBudget ? chargerBudget(session, await getTariff(tx.db, session.tariffId), currency) : undefined,
  };
}
