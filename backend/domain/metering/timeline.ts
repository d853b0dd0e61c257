import { meaningsOfWrittenMs, parseTimestamp, readTimestampMs, timestampMeaningsMs } from "../time/timestamp.ts";
import type { ChargerMessage, ReceivedMessage, Sample } from "./charger-message.ts";
import { readOnce } from "./read-once.ts";
import { CLOCK_SET_SINCE_MS, CLOCK_TOLERANCE_MS } from "./tolerances.ts";
import type { MeteringContext } from "./types.ts";

export interface Moment {
  atMs: number;
  /** Whether this is the charger's own timestamp. Otherwise it is the time of receipt. */
  believed: boolean;
}

export interface TimedMessage extends Moment {
  message: ReceivedMessage;
  /** Its place in the order of receipt. */
  arrival: number;
}

export interface Timeline {
  /** In order of receipt, each once. */
  messages: TimedMessage[];
  start?: TimedMessage;
  stop?: TimedMessage;
  /** The message with which billed time begins, and when that is. */
  first?: TimedMessage;
  startedAtMs: number;
  /** Whether the charger opened the transaction before anyone had paid for it. */
  openedEarly: boolean;
}

/** Drops repeats, and decides when each message and the session itself took place. */
export function buildTimeline(received: readonly ReceivedMessage[], context: MeteringContext): Timeline {
  const messages = inOrderOfEvents(withoutRepeats(withoutEarlierPayer(received, context.timeZone))).map(
    (message, arrival): TimedMessage => {
      const meaningsMs = meaningsOfWrittenMs(readStampOnce(message, received.length), context.timeZone);
      const { atMs, believed } = possibleMoment(meaningsMs, message.receivedAtMs, context);
      return { atMs, believed, message, arrival };
    },
  );
  const start = messages.find(({ message }) => message.kind === "start");
  const stop = messages.find(({ message }) => message.kind === "stop");
  if (start && !start.believed) timeFromStart(messages, start, context.timeZone);
  const isUntimed =
    start && !start.believed && (!hasClock(start.message, context.timeZone) || !namesDriver(start.message));
  if (isUntimed) moveBeforeItsQueue(start, messages);
  if (isUntimed && !namesDriver(start.message)) keepInSequence(messages);
  if (start?.believed && stop && stop.atMs < start.atMs - CLOCK_TOLERANCE_MS) {
    Object.assign(stop, { atMs: stop.message.receivedAtMs, believed: false });
  }

  const inOrder = messages.toSorted((a, b) => a.atMs - b.atMs);
  const anonymous = start !== undefined && !namesDriver(start.message);
  const named = anonymous ? inOrder.find(({ message }) => message.kind === "update" && namesDriver(message)) : start;
  const first = named ?? start ?? inOrder.find(({ message }) => belongsToTransaction(message)) ?? inOrder[0];
  const startedAtMs = Math.max(context.authorizedAtMs, first?.atMs ?? 0);
  const openedEarly = anonymous && (start.atMs < context.authorizedAtMs || isStampedBeforePayment(start, context));
  return { messages, start, stop, first, startedAtMs, openedEarly };
}

/** What a transaction says of the time before its take-over is the earlier payer's. Its stop may list all that again. */
function withoutEarlierPayer(received: readonly ReceivedMessage[], timeZone: string): readonly ReceivedMessage[] {
  const start = received.find(({ isTakeOver }) => isTakeOver);
  if (!start) return received;
  const startMs = stampOf(start, timeZone) ?? -Infinity;
  const isOwn = ({ context, timestamp }: Sample): boolean =>
    !/^transaction\.begin$/i.test(context ?? "") && (readTimestampMs(timestamp, timeZone) ?? Infinity) >= startMs;
  return received
    .filter(({ sequenceNumber = Infinity }) => sequenceNumber >= (start.sequenceNumber ?? 0))
    .map((message) =>
      message.samples.every(isOwn) ? message : { ...message, samples: message.samples.filter(isOwn) },
    );
}

/** A clock that we cannot believe still shows how long after the start a message was made, if that then waited in a queue. */
function timeFromStart(messages: TimedMessage[], start: TimedMessage, timeZone: string): void {
  const startStampMs = stampOf(start.message, timeZone) ?? Infinity;
  for (const each of messages) {
    const sinceStartMs = each.believed ? 0 : (stampOf(each.message, timeZone) ?? -Infinity) - startStampMs;
    const madeAtMs = start.atMs + sinceStartMs;
    if (sinceStartMs > 0 && madeAtMs < each.atMs - CLOCK_TOLERANCE_MS) each.atMs = madeAtMs;
  }
}

/** A start with no time, or from before the payment, was made before the messages that waited in the queue with it. */
function moveBeforeItsQueue(start: TimedMessage, messages: readonly TimedMessage[]): void {
  for (const { message, believed, atMs } of messages)
    if (believed && belongsToTransaction(message) && atMs < start.atMs - CLOCK_TOLERANCE_MS) start.atMs = atMs;
}

/** An event from before the payment counts from its receipt, but was made no later than any event with a higher number. */
function keepInSequence(messages: readonly TimedMessage[]): void {
  const numberOf = ({ message }: TimedMessage): number => message.sequenceNumber ?? 0;
  let latestMs = Infinity;
  for (const each of messages.filter(({ message }) => isNumbered(message)).sort((a, b) => numberOf(b) - numberOf(a))) {
    if (each.believed) latestMs = each.atMs;
    else each.atMs = Math.min(each.atMs, latestMs);
  }
}

/** Whether the message has a timestamp from a clock that has been set. */
export function hasClock(message: ChargerMessage, timeZone: string): boolean {
  return (stampOf(message, timeZone) ?? 0) >= CLOCK_SET_SINCE_MS;
}

/** The charger's timestamp when it is possible, else the time of receipt. */
export function momentOf(timestamp: string | undefined, receivedAtMs: number, context: MeteringContext): Moment {
  return possibleMoment(timestampMeaningsMs(timestamp, context.timeZone), receivedAtMs, context);
}

const readStampOnce = readOnce((message: ChargerMessage) => parseTimestamp(timestampOf(message)));

function possibleMoment(meaningsMs: number[], receivedAtMs: number, context: MeteringContext): Moment {
  const atMs = meaningsMs.findLast(
    (meantMs) => meantMs >= context.authorizedAtMs - CLOCK_TOLERANCE_MS && meantMs <= receivedAtMs + CLOCK_TOLERANCE_MS,
  );
  return { atMs: atMs ?? receivedAtMs, believed: atMs !== undefined };
}

/** False for what a charger says about the connector as such. */
export function belongsToTransaction(message: ChargerMessage): boolean {
  return message.kind !== "update" || message.transactionId !== undefined;
}

/** Whether the charger numbers its transactions' messages, as it does when it also chooses their ids. */
export function isNumbered({ sequenceNumber }: ChargerMessage): boolean {
  return sequenceNumber !== undefined;
}

/** All that a message says, in a form that does not depend on the order of its fields. */
export function contentOf(message: ChargerMessage): string {
  const { kind, transactionId, connectorId, token, remoteStartId, sequenceNumber, timestamp } = message;
  return JSON.stringify([
    [message.sign ?? kind, transactionId, connectorId, token?.toUpperCase(), remoteStartId, sequenceNumber, timestamp],
    [message.registerWh, message.activity, message.stopReason],
    message.samples.map((sample) => [
      [sample.timestamp, sample.value, sample.measurand, sample.unit, sample.multiplier],
      [sample.phase, sample.context, sample.location, sample.signed?.data],
    ]),
  ]);
}

/** A new connection is noted only once its first message has been answered. */
function inOrderOfEvents(messages: ReceivedMessage[]): ReceivedMessage[] {
  for (const [index, message] of messages.entries()) {
    const before = messages[index - 1];
    if (message.sign !== "reconnected" || before?.kind !== "update" || before.sign === "restarted") continue;
    if (message.receivedAtMs - before.receivedAtMs < 1000) messages.splice(index - 1, 2, message, before);
  }
  return messages;
}

function withoutRepeats(received: readonly ReceivedMessage[]): ReceivedMessage[] {
  // Only messages that share a timestamp can be repeats, and few do: the rest need no comparison.
  const counts = new Map<string | undefined, number>();
  for (const timestamp of received.map(timestampOf)) counts.set(timestamp, (counts.get(timestamp) ?? 0) + 1);
  const seen = new Set<string>();
  return received.filter((message) => {
    if (counts.get(timestampOf(message)) === 1) return true;
    // A second "charging" with no timestamp or number is a new message, if a pause came between.
    const bare = message.timestamp === undefined && message.sequenceNumber === undefined;
    if (bare && message.kind === "update" && message.samples.length === 0) return true;
    return seen.size < seen.add(contentOf(message)).size;
  });
}

/** What the charger's clock showed, possible or not. Only another time from the same clock can be compared with it. */
export function stampOf(message: ChargerMessage, timeZone: string): number | undefined {
  return timestampMeaningsMs(timestampOf(message), timeZone).at(-1);
}

/** OCPP 1.6 meter values carry their time on the samples. */
export function timestampOf(message: ChargerMessage): string | undefined {
  return message.timestamp ?? (message.kind === "update" ? message.samples.at(-1)?.timestamp : undefined);
}

function namesDriver(message: ChargerMessage): boolean {
  return message.token !== undefined || message.remoteStartId !== undefined;
}

function isStampedBeforePayment({ message, believed }: TimedMessage, context: MeteringContext): boolean {
  const stampedMs = stampOf(message, context.timeZone);
  return !believed && stampedMs !== undefined && stampedMs < context.authorizedAtMs;
}
