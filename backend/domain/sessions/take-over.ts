import type { ReceivedMessage } from "../metering/charger-message.ts";
import { isRegister } from "../metering/samples.ts";
import { isNumbered, timestampOf } from "../metering/timeline.ts";
import type { Candidate } from "./attribution.ts";
import { normalToken } from "./card.ts";
import { type Control, isAtStandstill, mayBeObeyed } from "./control.ts";
import type { Session } from "./session.ts";

/*
 * In OCPP 2.x a transaction may stay open after our stop, until the cable is pulled. The next start then goes on in the
 * same transaction, so we cut that in two at a register that stood still.
 */

/** Present once a transaction has obeyed its stop and stayed open. `reading` is its last since then, if there is one. */
export function findStandstill(
  messages: readonly ReceivedMessage[],
  { stop }: Control,
): { reading?: ReceivedMessage } | undefined {
  if (!stop) return undefined;
  const events = messages.filter(isNumbered).sort((a, b) => (a.sequenceNumber ?? 0) - (b.sequenceNumber ?? 0));
  const since = events.slice(events.findLastIndex(({ activity = "idle" }) => activity !== "idle") + 1);
  const idle = since.findIndex(({ activity, receivedAtMs }) => activity === "idle" && receivedAtMs >= stop.askedAtMs);
  return idle < 0 ? undefined : { reading: since.slice(idle).findLast(({ samples }) => samples.some(isRegister)) };
}

/** Some chargers say that they charge again before they name the start that they obey. It can only be the one we sent. */
export function withAwaitedStartId(
  event: ReceivedMessage,
  stopped: Session,
  live: readonly Session[],
): ReceivedMessage {
  const { activity = "idle", token, remoteStartId } = event;
  const resumes = activity !== "idle" && activity !== "vacant" && isAtStandstill(stopped.control.outlet);
  if (!resumes || token !== undefined || remoteStartId !== undefined) return event;
  const awaited = live.find(
    ({ connectorId, transactionId, control }) =>
      connectorId === stopped.connectorId && transactionId === null && mayBeObeyed(control.start),
  );
  return awaited ? { ...event, remoteStartId: awaited.number } : event;
}

/** The stop that ends the earlier payer's part, and the start with which the new payer's begins. */
export function splitAt(
  event: ReceivedMessage,
  standstill: ReceivedMessage | undefined,
  connectorId: number,
): { stop: ReceivedMessage; start: ReceivedMessage } {
  const { transactionId, sequenceNumber, receivedAtMs } = event;
  const timestamp = timestampOf(event);
  const registers = standstill?.samples.filter(isRegister) ?? [];
  const opening = registers
    .filter((sample) => sample.timestamp === registers.at(-1)?.timestamp)
    .map(({ signed: _, context: __, ...sample }) => ({ ...sample, timestamp }));
  const samples = event.samples.some(isRegister)
    ? event.samples.map(({ context: _, ...sample }) => ({ ...sample, timestamp }))
    : opening;
  return {
    stop: { kind: "stop", transactionId, sequenceNumber, timestamp, receivedAtMs, samples: [], stopReason: "Remote" },
    start: { ...event, kind: "start", connectorId, timestamp, samples, isTakeOver: true },
  };
}

/** Whether an event has a start id or a token that is not its session's, and that none of `earlier` had. */
export function namesAnotherPayer(
  { remoteStartId, token }: ReceivedMessage,
  session: Session,
  earlier: readonly ReceivedMessage[] = [],
): boolean {
  const startIds = [undefined, session.number, ...earlier.map((message) => message.remoteStartId)];
  const tokens = [session.token, ...earlier.map((message) => message.token && normalToken(message.token))];
  return !startIds.includes(remoteStartId) || (token !== undefined && !tokens.includes(normalToken(token)));
}

/** The start that a new payer's event stands for, if it goes on in a transaction that we had taken to be over. */
export function startOfContinuation(event: ReceivedMessage, previous?: Candidate): ReceivedMessage | undefined {
  if (!previous || event.kind !== "update" || !isNumbered(event)) return undefined;
  const { session, messages } = previous;
  const goesOn = messages.every(({ sequenceNumber = -1 }) => sequenceNumber < (event.sequenceNumber ?? 0));
  if (!goesOn || !namesAnotherPayer(event, session, messages)) return undefined;
  return splitAt(event, undefined, event.connectorId || session.connectorId).start;
}
