import type { ReceivedMessage } from "../../domain/metering/charger-message.ts";
import { addToTally } from "../../domain/metering/tally.ts";
import { whenToStop } from "../../domain/metering/when-to-stop.ts";
import { smallest } from "../../domain/pricing/amount.ts";
import { formatValue } from "../../domain/pricing/currency.ts";
import { price } from "../../domain/pricing/price.ts";
import { needsNoAttribution, restartsSequence } from "../../domain/sessions/contradictions.ts";
import type { Session } from "../../domain/sessions/session.ts";
import type { TransactionReply } from "../../ocpp/events.ts";
import { toMessageRow } from "../../store/sessions/messages.ts";
import { type RunningFigures, saveRunningFigures } from "../../store/sessions/tallies.ts";
import type { Tx } from "../../store/store.ts";
import { findCardExpiryMs } from "../cards/judge.ts";
import type { Oracle } from "../oracle.ts";
import type { Heading, Tallied } from "./tallies.ts";

/** A charger may send samples of its transaction and of its connector, but not in ever new ways. */
const MAX_PRECEDENTS = 4;

/**
 * Stores and bills a reading of a running session, with no read of the database and no job.
 * Undefined, with nothing written, if the message calls for more than that.
 */
export async function takeReading(
  oracle: Oracle,
  stationId: string,
  message: ReceivedMessage,
  raw: string,
): Promise<TransactionReply | undefined> {
  const found = message.kind === "update" ? findTallied(oracle.tallies.at(stationId), message) : undefined;
  if (!found) return undefined;
  const { id: sessionId, number, guard, payer } = found.tallied.session;
  const evidence = asEvidence(message, found.tallied.session);
  const added = addReading(oracle, found.tallied, evidence);
  if (!added) return undefined;

  const row = toMessageRow({ stationId, sessionId, raw, message: evidence });
  if (!(await oracle.store.writeReading({ guard, figures: added.figures, message: row }))) return undefined;
  keepAdded(oracle, added.tallied);
  const totalCost = payer.is === "driver" ? Number(formatValue(added.cost, oracle.currency)) : undefined;
  return { ...found.reply, issuedTransactionId: number, totalCost };
}

function findTallied(
  tallies: readonly Tallied[],
  message: ReceivedMessage,
): { tallied: Tallied; reply?: TransactionReply } | undefined {
  for (const tallied of tallies) {
    const { transactionId, connectorId, context, precedents } = tallied.session;
    const { messages } = tallied.tally;
    if (message.transactionId === transactionId && needsNoAttribution(message, connectorId, messages, context.timeZone))
      return { tallied };
    const precedent = precedents.find(({ heading }) => isSameHeading(heading, message));
    if (precedent && message.receivedAtMs < precedent.untilMs && !restartsSequence(message, messages, context.timeZone))
      return { tallied, reply: precedent.reply };
  }
  return undefined;
}

function isSameHeading(one: Heading, other: Heading): boolean {
  return (
    one.transactionId === other.transactionId &&
    one.connectorId === other.connectorId &&
    one.token === other.token &&
    one.remoteStartId === other.remoteStartId &&
    (one.sequenceNumber === undefined) === (other.sequenceNumber === undefined)
  );
}

/** Samples under an id that is not their session's count only as the connector's. The raw frame keeps the id. */
export function asEvidence(message: ReceivedMessage, session?: Pick<Session, "transactionId">): ReceivedMessage {
  const { kind, transactionId } = message;
  const isForeign =
    session && kind === "update" && transactionId !== undefined && transactionId !== session.transactionId;
  return isForeign ? { ...message, transactionId: undefined } : message;
}

/** The same within a job, for a reading whose session is known. Gives its cost so far. */
export async function addReadingInJob(
  oracle: Oracle,
  tx: Tx,
  session: Session,
  evidence: ReceivedMessage,
): Promise<bigint | undefined> {
  const tallied = oracle.tallies.of(session);
  const added = tallied && addReading(oracle, tallied, evidence);
  if (!added || !(await saveRunningFigures(tx.db, added.figures))) return undefined;
  tx.afterCommit(() => keepAdded(oracle, added.tallied));
  return added.cost;
}

/** Lets the next readings like this one, which was added in a job, be taken without one. */
export async function notePrecedent(
  { tallies }: Oracle,
  tx: Tx,
  { id, stationId, funding, cardId, control }: Session,
  message: ReceivedMessage,
  reply: TransactionReply,
): Promise<void> {
  // A message could fund the one, or take the other's transaction over.
  if (funding === "none" || control.stop || (reply.authorization?.verdict ?? "accepted") !== "accepted") return;
  const untilMs = reply.authorization && cardId ? await findCardExpiryMs(tx.db, cardId) : Infinity;
  const { transactionId, connectorId, token, remoteStartId, sequenceNumber } = message;
  const heading = { transactionId, connectorId, token, remoteStartId, sequenceNumber };
  tx.afterCommit(() => {
    const running = tallies.of({ id, stationId })?.session;
    if (running) running.precedents = [{ heading, reply, untilMs }, ...running.precedents].slice(0, MAX_PRECEDENTS);
  });
}

/**
 * A session's running figures with one more reading, without its history. Undefined if it must be judged in full now.
 * It may bring the due time forward, and never puts it off: waking early only has the session judged in full.
 */
function addReading(
  oracle: Oracle,
  { session, stamp, tally: before, dueAtMs: wakeAtMs, stateOfChargePercent: earlierPercent }: Tallied,
  message: ReceivedMessage,
): { tallied: Tallied; figures: RunningFigures; cost: bigint } | undefined {
  const { id, budget, context, payer, isStopping } = session;
  if (isStopping && message.activity !== undefined) return undefined;
  const added = addToTally(before, message, context);
  if (!added || wakeAtMs === null) return undefined;

  const { metered, tally } = added;
  const nowMs = oracle.clock.nowMs();
  const stopAtMs = isStopping ? Infinity : whenToStop(metered, context, payer, nowMs, wakeAtMs);
  const dueAtMs = Math.min(wakeAtMs, Math.ceil(stopAtMs));
  if (dueAtMs <= nowMs) return undefined;

  const { usage, powerW = null, stateOfChargePercent = earlierPercent } = metered;
  const cost = smallest(price(context.tariff, usage), budget);
  const nextStamp = oracle.tallies.newStamp();
  const figures = {
    id,
    stamp,
    nextStamp,
    usage: JSON.stringify(usage),
    energyWh: usage.energyWh,
    cost: String(cost),
    powerW,
    stateOfChargePercent,
    dueAtMs: dueAtMs < wakeAtMs ? dueAtMs : null,
  };
  return { tallied: { session, stamp: nextStamp, tally, dueAtMs, stateOfChargePercent }, figures, cost };
}

function keepAdded({ tallies, changes }: Oracle, tallied: Tallied): void {
  const { id, driver, owner } = tallied.session;
  tallies.keep(tallied);
  changes.publish({ type: "session", id, audience: [driver, owner] });
}
