import type { ReceivedMessage } from "../../domain/metering/charger-message.ts";
import { addToTally } from "../../domain/metering/tally.ts";
import { whenToStop } from "../../domain/metering/when-to-stop.ts";
import { smallest } from "../../domain/pricing/amount.ts";
import { price } from "../../domain/pricing/price.ts";
import { needsNoAttribution } from "../../domain/sessions/contradictions.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { insertMessage } from "../../store/sessions/messages.ts";
import {
  findTalliedByTransaction,
  saveRunningFigures,
  setDueTime,
  type Tallied,
} from "../../store/sessions/tallies.ts";
import type { Tx } from "../../store/store.ts";
import type { Oracle } from "../oracle.ts";

/**
 * Stores and bills a reading that names its running session, with one read of the database.
 * Undefined, with nothing written, if the message calls for more than that.
 */
export async function takeReading(
  oracle: Oracle,
  tx: Tx,
  stationId: string,
  message: ReceivedMessage,
  raw: string,
): Promise<(Pick<Session, "number"> & { cost?: bigint }) | undefined> {
  const { kind, transactionId } = message;
  if (kind !== "update" || transactionId === undefined) return undefined;
  const session = await findTalliedByTransaction(tx.db, stationId, transactionId);
  if (!session) return undefined;
  const { tally, context, payer } = session.stored;
  if (!needsNoAttribution(message, session.connectorId, tally.messages, context.timeZone)) return undefined;

  const cost = await addReading(oracle, tx, session, message);
  if (cost === undefined) return undefined;
  await insertMessage(tx.db, { stationId, sessionId: session.id, fingerprint: null, raw, message });
  return { number: session.number, cost: payer ? undefined : cost };
}

/**
 * Brings a session's running figures up to date without reading its history, and gives its cost so far.
 * It may bring the due time forward, and never puts it off: waking early only has the session judged in full.
 * Undefined, with nothing written, if the session must be judged in full now.
 */
export async function addReading(
  oracle: Oracle,
  tx: Tx,
  session: Tallied,
  message: ReceivedMessage,
): Promise<bigint | undefined> {
  const { id, budget, tariff, stored, dueAtMs: wakeAtMs } = session;
  if (stored.isStopping && message.activity !== undefined) return undefined;
  const context = { ...stored.context, tariff };
  const added = addToTally(stored.tally, message, context);
  if (!added || wakeAtMs === null) return undefined;

  const { metered, tally } = added;
  const nowMs = oracle.clock.nowMs();
  const payer = stored.payer ?? { is: "driver", budget };
  const stopAtMs = stored.isStopping ? Infinity : whenToStop(metered, context, payer, nowMs, wakeAtMs);
  const dueAtMs = Math.min(wakeAtMs, Math.ceil(stopAtMs));
  if (dueAtMs <= nowMs) return undefined;

  const { usage, powerW = null, stateOfChargePercent = session.stateOfChargePercent } = metered;
  const cost = smallest(price(tariff, usage), budget);
  await saveRunningFigures(tx.db, id, { usage, cost, powerW, stateOfChargePercent }, { ...stored, tally });
  if (dueAtMs < wakeAtMs) await setDueTime(tx.db, id, dueAtMs);
  tx.afterCommit(() => oracle.changes.publish({ type: "session", id, audience: [session.driver, session.owner] }));
  return cost;
}
