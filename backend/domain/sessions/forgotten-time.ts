import type { ReceivedMessage } from "../metering/charger-message.ts";
import { belongsToTransaction, isNumbered, stampOf } from "../metering/timeline.ts";
import { MINUTE_MS } from "../time/units.ts";
import { claims } from "./contradictions.ts";
import type { Session } from "./session.ts";

/* A session in a backup may have ended, and another begun in its place, in the time that the restore has lost. */

/** A charger that is online misses no more readings in a row than this. */
const MISSED_READINGS = 3;
const COMPARED_READINGS = 4;

/** Whether a restore found the session running, and its transaction has not spoken since. */
export function isUnheardSinceRestore(
  { control: { forgotten } }: Session,
  messages: readonly ReceivedMessage[],
): boolean {
  if (!forgotten) return false;
  return !messages.some((message) => belongsToTransaction(message) && message.receivedAtMs >= forgotten.toMs);
}

/** Whether an OCPP 2.x charger had fallen silent in mid-charge before the backup, and has not spoken of the charge since. */
export function wasSilentAtBackup(session: Session, messages: readonly ReceivedMessage[]): boolean {
  const { control, powerW, timeZone } = session;
  if (!control.forgotten || !powerW || !isUnheardSinceRestore(session, messages)) return false;
  const events = messages.filter(isNumbered);
  const heardAtMs = events.reduce((latestMs, { receivedAtMs }) => Math.max(latestMs, receivedAtMs), 0);
  return control.forgotten.fromMs - heardAtMs > MISSED_READINGS * lastReadings(events, timeZone).intervalMs;
}

/**
 * Whether the charger was silent at the backup, and this event's number is far too low for it to have charged on
 * offline. Its power was then cut, and it may have given the id to a charge whose start we have lost.
 */
export function followsLostPowerCut(
  event: ReceivedMessage,
  session: Session,
  messages: readonly ReceivedMessage[],
): boolean {
  if (claims(event, session) || !wasSilentAtBackup(session, messages)) return false;
  const events = messages.filter(isNumbered);
  const { lastMs, intervalMs } = lastReadings(events, session.timeZone);
  const dueReadings = ((stampOf(event, session.timeZone) ?? lastMs) - lastMs) / intervalMs;
  const counted = (event.sequenceNumber ?? 0) - Math.max(...events.map(({ sequenceNumber = 0 }) => sequenceNumber));
  return counted < dueReadings - MISSED_READINGS;
}

/** The interval is the longest of the last few gaps, as two series may run side by side. It is infinite if none shows it. */
function lastReadings(events: readonly ReceivedMessage[], timeZone: string): { lastMs: number; intervalMs: number } {
  const readings = events.filter(({ samples }) => samples.length > 0).slice(-COMPARED_READINGS);
  const timesMs = readings.flatMap((each) => stampOf(each, timeZone) ?? []).sort((a, b) => a - b);
  const longestMs = Math.max(0, ...timesMs.map((atMs, index) => atMs - (timesMs[index - 1] ?? atMs)));
  return { lastMs: timesMs.at(-1) ?? 0, intervalMs: longestMs > 0 ? Math.max(longestMs, MINUTE_MS) : Infinity };
}
