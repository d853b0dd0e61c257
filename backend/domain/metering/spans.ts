import { usualGapMs } from "./energy.ts";
import { isBreak } from "./loss.ts";
import { belongsToTransaction, isNumbered, type TimedMessage } from "./timeline.ts";
import { CABLE_WAIT_MS, CLOCK_TOLERANCE_MS } from "./tolerances.ts";
import type { MeteringContext, Pause, Span } from "./types.ts";

/** A reconnection this quick loses no status. */
const BRIEF_BREAK_MS = 5000;
/** A reading that is due within this share of an interval before another event may not have been taken yet. */
const EARLY_READING_SHARE = 0.1;

interface Change extends TimedMessage {
  state: Span["state"];
}

/** Divides a session's time by what is known of the charger in each part, the register aside. */
export function findSpans(
  messages: readonly TimedMessage[],
  session: Pause,
  { pauses = [], forgotten }: MeteringContext,
): Span[] {
  const stated = statedSpans(messages, session);
  // At a low limit some chargers blame the vehicle, and some go on saying that they charge.
  const spans = overlay(overlay(stated, unseenTimes(messages), "unseen"), pauses, "pausedByCharger");
  if (!forgotten) return spans;
  const charging = hasLostEvents(forgotten, messages) ? spans.filter(({ state }) => state === "charging") : [];
  const stale = charging.flatMap((span) => staleAfter(forgotten, span, messages));
  return overlay(spans, [withSilenceBefore(forgotten, messages), ...stale], "unreported");
}

/** Whether the sequence numbers show that a restore has lost events. */
function hasLostEvents({ toMs }: Pause, messages: readonly TimedMessage[]): boolean {
  const events = messages.filter(({ message }) => isNumbered(message));
  const before = events.filter(({ message }) => message.receivedAtMs < toMs).map(numberOf);
  const next = before.reduce((highest, number) => Math.max(highest, number), -1) + 1;
  return events.some((each) => numberOf(each) > next) && !events.some((each) => numberOf(each) === next);
}

/** The part of a span after a restore, until the charger states what it is doing. The restore may have lost a change. */
function staleAfter(forgotten: Pause, span: Span, messages: readonly TimedMessage[]): Pause[] {
  const restated = messages.filter(({ message }) => message.activity && message.receivedAtMs >= forgotten.toMs);
  const toMs = restated.reduce((earliestMs, { atMs }) => Math.min(earliestMs, atMs), span.toMs);
  const fromMs = Math.max(span.fromMs, forgotten.toMs);
  return toMs > fromMs ? [{ fromMs, toMs }] : [];
}

/**
 * When messages are known to be missing: those that a restore lost, and those that the sequence numbers skip. While the
 * vehicle charges, a skipped number is no proof, since some chargers count the events of all their outlets together.
 */
export function findLostTimes(messages: readonly TimedMessage[], { forgotten }: MeteringContext): Pause[] {
  const lost = forgotten ? [withSilenceBefore(forgotten, messages)] : [];
  const events = eventsInOrder(messages);
  let isCharging = false;
  for (const [index, each] of events.entries()) {
    if (each.message.activity) isCharging = each.message.activity === "charging";
    const next = events[index + 1];
    if (next && !isCharging && numberOf(next) - numberOf(each) > 1) lost.push({ fromMs: each.atMs, toMs: next.atMs });
  }
  return lost;
}

/** A boot that a restore has lost may have shown that an unusually long silence before it was a power cut. */
function withSilenceBefore(forgotten: Pause, messages: readonly TimedMessage[]): Pause {
  const before = messages.filter(({ message, atMs }) => !message.sign && atMs <= forgotten.fromMs);
  const heardAtMs = before.reduce((latestMs, { atMs }) => Math.max(latestMs, atMs), before[0]?.atMs ?? Infinity);
  const isLong = forgotten.fromMs - heardAtMs > usualGapMs(readingTimesMs(before)) + CLOCK_TOLERANCE_MS;
  return isLong ? { fromMs: heardAtMs, toMs: forgotten.toMs } : forgotten;
}

function statedSpans(messages: readonly TimedMessage[], { fromMs, toMs }: Pause): Span[] {
  const missing = beforeMissingEvents(messages);
  const changes = messages
    .flatMap((each, index): Change[] => {
      const { activity, sign, receivedAtMs } = each.message;
      const stated: Change[] = activity === undefined ? [] : [{ ...each, state: activity }];
      if (missing.has(each)) return [...stated, { ...each, state: "unreported" }];
      const heardAtMs = sign === "reconnected" ? lastHeardMs(messages, index) : Infinity;
      return heardAtMs < receivedAtMs - BRIEF_BREAK_MS ? [{ ...each, atMs: heardAtMs, state: "unreported" }] : stated;
    })
    .sort(byTime);

  let current: Span = { fromMs, toMs, state: firstState(messages) };
  let isConnectorsWord = current.state === "unknown" && !messages.some(({ message }) => isNumbered(message));
  const spans = [current];
  for (const [index, { atMs, message, state }] of changes.entries()) {
    const isOwn = belongsToTransaction(message);
    // A connector's status from before the transaction is not the transaction's.
    if (atMs < fromMs && !isOwn && (state === "idle" || state === "vacant")) continue;
    // A transaction's events wait for the line to return, but a connector's statuses do not.
    if (isBreak(message) && !(isConnectorsWord && mayHaveChanged(current.state, changes[index + 1]?.state))) continue;
    isConnectorsWord = !isOwn;
    if (state === current.state) continue;
    current.toMs = Math.min(toMs, Math.max(current.fromMs, atMs));
    current = { fromMs: current.toMs, toMs, state };
    spans.push(current);
  }
  return withLateCable(spans);
}

/** If the first thing that a charger says is that it still waits, and then it serves the vehicle, it had not begun before. */
function withLateCable(spans: Span[]): Span[] {
  const first = spans.findIndex(({ state }) => state !== "unknown" && state !== "unreported");
  const [waiting, next] = [spans[first], spans[first + 1]];
  if (waiting?.state !== "vacant" || !next || next.toMs <= next.fromMs) return spans;
  return spans.map((span, index) => (index < first ? { ...span, state: "vacant" } : span));
}

/** A vehicle that has paused stays so until its register rises. A charger's pause does only if it says so again. */
function mayHaveChanged(before: Span["state"], after: Span["state"] | undefined): boolean {
  if (before === "pausedByCharger" || before === "vacant") return after !== before;
  return before === "charging" || before === "unknown";
}

/**
 * The events of an ended transaction after which more numbers are missing than readings were due. One of those events
 * may have told of a change of state.
 */
function beforeMissingEvents(messages: readonly TimedMessage[]): Set<TimedMessage> {
  const events = eventsInOrder(messages);
  const readAtMs = readingTimesMs(events);
  const usualMs = completeGapMs(events) ?? Infinity;
  return new Set(
    events.filter((each, index) => {
      const next = events[index + 1];
      if (!next || numberOf(next) - numberOf(each) <= 1) return false;
      const lastReadMs = readAtMs.findLast((atMs) => atMs <= each.atMs) ?? each.atMs;
      const dueReadings = Math.ceil((next.atMs - lastReadMs) / usualMs - EARLY_READING_SHARE) - 1;
      return numberOf(next) - numberOf(each) - 1 > dueReadings;
    }),
  );
}

/** The longest gap between two readings with no event missing in between. */
function completeGapMs(events: readonly TimedMessage[]): number | undefined {
  let longestMs = 0;
  let readAtMs: number | undefined;
  for (const [index, each] of events.entries()) {
    if (numberOf(each) > numberOf(events[index - 1] ?? each) + 1) readAtMs = undefined;
    if (each.message.kind === "stop") break;
    if (each.message.samples.length === 0) continue;
    longestMs = Math.max(longestMs, each.atMs - (readAtMs ?? each.atMs));
    readAtMs = each.atMs;
  }
  return longestMs || undefined;
}

/** None until the transaction has ended, since a number that is missing before then may still come. */
function eventsInOrder(messages: readonly TimedMessage[]): TimedMessage[] {
  if (!messages.some(({ message }) => message.kind === "stop")) return [];
  return messages.filter(({ message }) => isNumbered(message)).sort((a, b) => numberOf(a) - numberOf(b));
}

function numberOf({ message }: TimedMessage): number {
  return message.sequenceNumber ?? 0;
}

function readingTimesMs(messages: readonly TimedMessage[]): number[] {
  return messages.flatMap(({ message, atMs }) => (message.samples.length > 0 ? atMs : [])).sort((a, b) => a - b);
}

function byTime(a: TimedMessage, b: TimedMessage): number {
  return a.atMs - b.atMs || (a.message.sequenceNumber ?? 0) - (b.message.sequenceNumber ?? 0);
}

/** The statuses that went with a start which waited in the charger's queue are lost. */
function firstState(messages: readonly TimedMessage[]): Span["state"] {
  if (isWaitingAtFirst(messages)) return "vacant";
  const start = messages.find(({ message }) => message.kind === "start");
  const wasQueued = start && !isNumbered(start.message) && start.message.receivedAtMs - start.atMs > CLOCK_TOLERANCE_MS;
  return wasQueued ? "unreported" : "unknown";
}

/** A charger that says when the charging or its own pause begins was not charging before. One that began offline could not say. */
function isWaitingAtFirst(messages: readonly TimedMessage[]): boolean {
  const start = messages.find(({ message }) => message.kind === "start");
  const statuses = messages.filter(({ message }) => !["idle", "vacant", undefined].includes(message.activity));
  const [first] = statuses.sort(byTime);
  if (!start || !first || first.message.activity === "pausedByVehicle") return false;
  if (belongsToTransaction(first.message)) return true;
  if (first.message.activity !== "charging" && first.atMs - start.atMs > CABLE_WAIT_MS) return false;
  // A refused stop shows that the line was up.
  const wasCutOff = messages.some(
    ({ message: { sign = "denied" }, arrival }) => sign !== "denied" && arrival < first.arrival,
  );
  const isLate = ({ message, atMs }: TimedMessage): boolean => message.receivedAtMs - atMs > CLOCK_TOLERANCE_MS;
  // A status that waited with the start shows that none before it was dropped.
  return !wasCutOff && (!isLate(start) || isLate(first));
}

/** When the last message before the one at `index` was received. */
function lastHeardMs(messages: readonly TimedMessage[], index: number): number {
  while (index >= 0 && messages[index]?.message.sign !== undefined) index--;
  return messages[index]?.message.receivedAtMs ?? 0;
}

/**
 * The power was off at some time between the last message before a boot and that boot: in the last silence, or, if
 * the charger has run offline since and queued its messages, in one that is unusually long.
 */
function unseenTimes(messages: readonly TimedMessage[]): Pause[] {
  if (!messages.some(({ message }) => message.sign === "restarted")) return [];
  const timesMs = messages.flatMap(({ message, atMs }) => (message.sign ? [] : atMs)).sort((a, b) => a - b);
  const silences = timesMs.map((fromMs, index) => ({ fromMs, toMs: timesMs[index + 1] ?? Infinity }));
  const usualMs = usualGapMs(readingTimesMs(messages));

  const unseen = messages.flatMap(({ message, atMs: bootMs }, index) => {
    if (message.sign !== "restarted") return [];
    const heardAtMs = lastHeardMs(messages, index);
    return silences
      .filter(({ fromMs, toMs }) => fromMs < bootMs && toMs > heardAtMs)
      .filter(({ fromMs, toMs }) => toMs >= bootMs || toMs - fromMs > 1.5 * usualMs + CLOCK_TOLERANCE_MS)
      .map(({ fromMs, toMs }) => ({ fromMs, toMs: Math.min(toMs, bootMs) }));
  });
  return unseen.sort((a, b) => a.fromMs - b.fromMs);
}

/** The spans, with `state` in place of theirs during `times`. */
function overlay(spans: Span[], times: readonly Pause[], state: Span["state"]): Span[] {
  if (times.length === 0) return spans;
  return spans.flatMap((span) => {
    const edgesMs = times
      .flatMap(({ fromMs, toMs }) => [fromMs, toMs])
      .filter((atMs) => atMs > span.fromMs && atMs < span.toMs)
      .sort((a, b) => a - b);
    return [span.fromMs, ...edgesMs].map((fromMs, index) => {
      const isCovered = times.some((time) => time.fromMs <= fromMs && fromMs < time.toMs);
      return { fromMs, toMs: edgesMs[index] ?? span.toMs, state: isCovered ? state : span.state };
    });
  });
}
