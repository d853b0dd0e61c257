import type { ReceivedMessage } from "../metering/charger-message.ts";
import { meter } from "../metering/meter.ts";
import { isRegister } from "../metering/samples.ts";
import { isNumbered, timestampOf } from "../metering/timeline.ts";
import { CABLE_WAIT_MS, SAMPLE_ROUNDING_WH } from "../metering/tolerances.ts";
import { type Candidate, isClaimed } from "./attribution.ts";
import { claims, hasAnotherToken } from "./contradictions.ts";
import { type Control, isAtStandstill } from "./control.ts";
import type { Session } from "./session.ts";

/*
 * In OCPP 2.x a transaction may stay open after its charge was stopped, until the cable is pulled. The next start then
 * goes on in the same transaction, so we cut that in two at a register that stood still.
 */

/** The stop that ends the earlier payer's part, and the start with which the next part begins. */
export interface Split {
  stop: ReceivedMessage;
  start: ReceivedMessage;
}

/** Present once a transaction has obeyed its stop and stayed open. `reading` is its last since then, if there is one. */
export function findStandstill(
  messages: readonly ReceivedMessage[],
  { stop }: Control,
): { reading?: ReceivedMessage } | undefined {
  const idle = stop ? idleEvents(messages, stop.askedAtMs) : [];
  return idle.length === 0 ? undefined : { reading: lastReading(idle) };
}

/** The event with a card that was shown of late, after the charge had ended. It pays if the charger now goes on. */
export function findShownCard(
  messages: readonly ReceivedMessage[],
  session: Session,
  nowMs: number,
): ReceivedMessage | undefined {
  if (!hasCharged(messages, session)) return undefined;
  return idleEvents(messages)
    .slice(1)
    .findLast((each) => each.receivedAtMs > nowMs - CABLE_WAIT_MS && hasAnotherToken(each, session));
}

/** False if an event cannot take its session's transaction over. The first and last few messages are enough for that. */
export function mayTakeOver(event: ReceivedMessage, { session, messages }: Candidate, isAwaited: boolean): boolean {
  if (event.kind !== "update" || !isNumbered(event) || session.endedAtMs !== null) return false;
  const hasNewState = event.activity !== undefined && isAtStandstill(session.control.outlet);
  return isAwaited || hasNewState || [...messages, event].some((each) => hasAnotherToken(each, session));
}

/**
 * Where to cut, if the event shows that another charge has begun in the transaction. A card alone does not show that.
 * @param live The station's sessions, among which an order may wait for its transaction.
 */
export function findTakeOver(
  event: ReceivedMessage,
  candidate: Candidate,
  live: readonly Session[],
): Split | undefined {
  const { session, messages, context } = candidate;
  const reading = lastReading(idleEvents(messages));
  if (!follows(event, reading ? [reading] : messages)) return undefined;
  const isStill = isAtStandstill(session.control.outlet);
  // Energy that nobody has paid for is not the new payer's. Metering knows that only of a transaction that a cable began.
  const first = messages.find(({ kind }) => kind === "start");
  const isUnpaid = session.funding === "none" && hasCharged(messages, session) && (!first || first.token !== undefined);
  if (isClaimed(event, live)) return isStill || isUnpaid ? splitAt(event, reading, session.connectorId) : undefined;
  if (claims(event, session) && !isStill) return undefined;

  const shown = findShownCard([...messages, { ...event, activity: undefined }], session, event.receivedAtMs);
  // With an order waiting there too, the charge may be that of either.
  const isContested = live.some((each) => each.connectorId === session.connectorId && each.transactionId === null);
  const named = { ...event, token: event.token ?? (isContested ? undefined : shown?.token) };
  // Its payer may be named only in the next event. Until then nobody pays, since the last one has been stopped.
  const isServing = event.activity === "charging" || event.activity === "pausedByCharger";
  if (isServing && (isStill || shown)) return splitAt(named, reading, session.connectorId);
  if (!shown || !reading) return undefined;

  const registerWh = (message: ReceivedMessage): number => meter([message], context).latestRegisterWh ?? 0;
  if (registerWh(event) <= registerWh(reading) + SAMPLE_ROUNDING_WH) return undefined;
  // Its charger does not say that it charges, so the charge began with the card.
  const { stop, start } = splitAt(
    { ...named, timestamp: timestampOf(shown), samples: [] },
    reading,
    session.connectorId,
  );
  return { stop, start: { ...start, samples: [...start.samples, ...event.samples] } };
}

/** The start that a new payer's event stands for, if it goes on in a transaction that we had taken to be over. */
export function startOfContinuation(event: ReceivedMessage, previous?: Candidate): ReceivedMessage | undefined {
  if (!previous || event.kind !== "update" || !isNumbered(event)) return undefined;
  const { session, messages } = previous;
  const startIds = [undefined, session.number, ...messages.map(({ remoteStartId }) => remoteStartId)];
  const isNewPayer = !startIds.includes(event.remoteStartId) || hasAnotherToken(event, session);
  if (!isNewPayer || !follows(event, messages)) return undefined;
  return splitAt(event, undefined, event.connectorId || session.connectorId).start;
}

/** The transaction's events since it last came to stand idle, if it still does, and said so after `sinceMs`. */
function idleEvents(messages: readonly ReceivedMessage[], sinceMs = -Infinity): ReceivedMessage[] {
  const events = messages.filter(isNumbered).sort((a, b) => (a.sequenceNumber ?? 0) - (b.sequenceNumber ?? 0));
  const since = events.slice(events.findLastIndex(({ activity = "idle" }) => activity !== "idle") + 1);
  const first = since.findIndex(({ activity, receivedAtMs }) => activity === "idle" && receivedAtMs >= sinceMs);
  return first < 0 ? [] : since.slice(first);
}

/** Energy may have flowed that no reading shows yet. */
function hasCharged(messages: readonly ReceivedMessage[], { usage }: Session): boolean {
  return usage.energyWh > 0 || messages.some(({ activity }) => activity === "charging");
}

function lastReading(events: readonly ReceivedMessage[]): ReceivedMessage | undefined {
  return events.findLast(({ samples }) => samples.some(isRegister));
}

function follows({ sequenceNumber = 0 }: ReceivedMessage, earlier: readonly ReceivedMessage[]): boolean {
  return earlier.every((each) => (each.sequenceNumber ?? -1) < sequenceNumber);
}

function splitAt(event: ReceivedMessage, standstill: ReceivedMessage | undefined, connectorId: number): Split {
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
