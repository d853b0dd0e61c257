import type { ReceivedMessage } from "../metering/charger-message.ts";
import { belongsToTransaction, isNumbered, stampOf } from "../metering/timeline.ts";
import { claims } from "./contradictions.ts";
import type { Session } from "./session.ts";

/* A session in a backup may have ended, and another begun in its place, in the time that the restore has lost. */

/** A charger that is online misses no more readings in a row than this. */
const MISSED_READINGS = 3;

/** Whether a restore found the session running, and its transaction has not spoken since. */
export function isUnheardSinceRestore(
  { control: { forgotten } }: Session,
  messages: readonly ReceivedMessage[],
): boolean {
  if (!forgotten) return false;
  return !messages.some((message) => belongsToTransaction(message) && message.receivedAtMs >= forgotten.toMs);
}

/**
 * Whether the charger had fallen silent in mid-charge before the backup, and this event's number is far too low for it
 * to have charged on offline. Its power was then cut, and it may have given the id to a charge whose start we have lost.
 */
export function followsLostPowerCut(
  event: ReceivedMessage,
  session: Session,
  messages: readonly ReceivedMessage[],
): boolean {
  const { timeZone, control, powerW } = session;
  if (!control.forgotten || !powerW || claims(event, session) || !isUnheardSinceRestore(session, messages))
    return false;
  const events = messages.filter(isNumbered);
  const readAtMs = events.flatMap((each) => (each.samples.length > 0 ? (stampOf(each, timeZone) ?? []) : []));
  const [lastMs, beforeMs] = [...new Set(readAtMs)].sort((a, b) => b - a);
  if (lastMs === undefined || beforeMs === undefined) return false;

  const intervalMs = lastMs - beforeMs;
  const silentMs = control.forgotten.fromMs - Math.max(...events.map(({ receivedAtMs }) => receivedAtMs));
  const dueReadings = ((stampOf(event, timeZone) ?? lastMs) - lastMs) / intervalMs;
  const counted = (event.sequenceNumber ?? 0) - Math.max(...events.map(({ sequenceNumber = 0 }) => sequenceNumber));
  return silentMs > MISSED_READINGS * intervalMs && counted < dueReadings - MISSED_READINGS;
}
