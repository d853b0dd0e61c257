import type { ReceivedMessage } from "../../domain/metering/charger-message.ts";
import { lastsUntil, planCutOff } from "../../domain/metering/cut-off.ts";
import { extend } from "../../domain/metering/extend.ts";
import { smallest } from "../../domain/pricing/amount.ts";
import { price } from "../../domain/pricing/price.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { insertMessage } from "../../store/sessions/messages.ts";
import { findTallied, saveRunningFigures, setDueTime } from "../../store/sessions/tallies.ts";
import type { Tx } from "../../store/store.ts";
import type { Oracle } from "../oracle.ts";

/**
 * Stores and bills a reading that plainly follows its session's last, without reading the session's history.
 * It may bring the due time forward, and never puts it off: waking early only has the session judged in full.
 * Undefined, with nothing written, if the message calls for more than that.
 */
export async function takeReading(
  oracle: Oracle,
  tx: Tx,
  stationId: string,
  message: ReceivedMessage,
  raw: string,
): Promise<Pick<Session, "number" | "cost"> | undefined> {
  const { kind, transactionId } = message;
  if (kind !== "update" || transactionId === undefined) return undefined;
  const session = await findTallied(tx.db, stationId, transactionId);
  if (!session || session.authorizedAtMs === null || session.dueAtMs === null) return undefined;

  const { id, number, budget, tariff, ratedPowerW, timeZone, authorizedAtMs } = session;
  const metered = extend(session.tally, message, { authorizedAtMs, ratedPowerW, timeZone, tariff });
  if (!metered) return undefined;

  const nowMs = oracle.clock.nowMs();
  const outlook = { metered, tariff, ratedPowerW, budget, nowMs };
  const stopAtMs = lastsUntil(outlook, session.dueAtMs) ? undefined : planCutOff(outlook).stopAtMs;
  const dueAtMs = Math.min(session.dueAtMs, Math.ceil(stopAtMs ?? Infinity));
  if (dueAtMs <= nowMs) return undefined;

  const { usage, tally, powerW = null, stateOfChargePercent = null } = metered;
  const cost = smallest(price(tariff, usage), budget);
  await insertMessage(tx.db, { stationId, sessionId: id, fingerprint: null, raw, message });
  await saveRunningFigures(tx.db, id, { usage, cost, powerW, stateOfChargePercent, tally });
  if (dueAtMs < session.dueAtMs) await setDueTime(tx.db, id, dueAtMs);
  tx.afterCommit(() => oracle.changes.publish({ type: "session", id, audience: [session.driver, session.owner] }));
  return { number, cost };
}
