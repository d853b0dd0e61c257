import type { ReceivedMessage } from "../metering/charger-message.ts";
import { fits, fitsInKwh } from "../metering/fits.ts";
import { meter } from "../metering/meter.ts";
import { belongsToTransaction, isNumbered, momentOf, stampOf, timestampOf } from "../metering/timeline.ts";
import { CLOCK_TOLERANCE_MS, SAMPLE_ROUNDING_WH } from "../metering/tolerances.ts";
import type { MeteringContext } from "../metering/types.ts";
import { readTimestampMs } from "../time/timestamp.ts";
import { DAY_MS, MINUTE_MS } from "../time/units.ts";
import { claims, hasIssuedId, namesAnotherOutlet, repeatsStart, restartsSequence } from "./contradictions.ts";
import { isLost } from "./control.ts";
import { followsLostPowerCut, isUnheardSinceRestore } from "./forgotten-time.ts";
import type { Session } from "./session.ts";

/** A session that its charger has begun. For an update, its first and last few messages are enough. */
export interface Candidate {
  session: Session;
  messages: ReceivedMessage[];
  context: MeteringContext;
}

/** What is known of the station that sent a message. */
export interface Known {
  /** The sessions that its charger is running or is about to, the oldest first. */
  live: Session[];
  /** The session of an earlier start or stop with the same content. */
  repeated?: Candidate;
  /** The newest session with the message's transaction id. */
  named?: Candidate;
  /** For a start or a stop, the sessions that are running or have ended of late. */
  recent: Candidate[];
  /** For a stop, whether the charger may be running a transaction that a restore has lost. */
  hasForgotten?: boolean;
}

export type Attribution =
  /** It belongs to a session that its charger has begun. */
  | { to: "session"; session: Session }
  /** It is the first message that we see of a transaction. */
  | { to: "newTransaction" }
  | { to: "nothing" };

const NEW_TRANSACTION = { to: "newTransaction" } as const;
const NOTHING = { to: "nothing" } as const;

/** How far a repeat's time may lie outside its session. */
const REPEAT_TOLERANCE_MS = 5 * MINUTE_MS;
/** A clock that is in the wrong zone, or has drifted, is off by less. One that was never set is off by more. */
const WRONG_CLOCK_MS = 2 * DAY_MS;
/** More than a vehicle takes in one session. */
const LARGEST_CHARGE_WH = 200_000;

/** A message joins a session only on evidence, and only if nothing contradicts that. */
export function attribute(message: ReceivedMessage, known: Known): Attribution {
  const { repeated, live } = known;
  const named = known.named && !reusesId(message, known.named) ? known.named : undefined;
  if (repeated && isRepeat(message, repeated, live)) return to(repeated.session);
  if (named && contradicts(message, named, live)) return NEW_TRANSACTION;
  if (named && message.kind === "stop" && !isNumbered(message) && isRefusedStart(named.session))
    return to(findFit(message, known) ?? named.session);
  if (named) return outlives(message, named) ? NEW_TRANSACTION : to(named.session);

  if (message.kind === "start") return attributeStart(message, known);
  if (message.kind === "update") return attributeUpdate(message, live);
  // A charger that chooses its ids does not get them wrong, so this is the end of a transaction whose start we missed.
  const isOfAnother = isNumbered(message) && message.transactionId !== undefined;
  const namesPayer = message.token !== undefined || isClaimed(message, live);
  return isOfAnother ? (namesPayer ? NEW_TRANSACTION : NOTHING) : to(findFit(message, known));
}

/** The sessions that may still be running on a charger, the oldest first. */
export function mayBeRunning(live: readonly Session[]): Session[] {
  return live.filter(({ transactionId, status, control: { outlet } }) => {
    const isGivenUp = outlet.state === "superseded" || (status === "held" && isLost(outlet));
    return transactionId !== null && !isGivenUp;
  });
}

function to(session: Session | undefined): Attribution {
  return session ? { to: "session", session } : NOTHING;
}

/** Whether the message names a session that waits for its transaction. */
export function isClaimed(message: ReceivedMessage, live: readonly Session[]): boolean {
  return live.some((waiting) => waiting.transactionId === null && claims(message, waiting));
}

/**
 * A charger with no clock and a meter that counts from zero can send identical messages in a later session.
 * So a message repeats that of an ended session only if its time is that session's, or nothing else awaits it.
 */
function isRepeat(message: ReceivedMessage, repeated: Candidate, live: readonly Session[]): boolean {
  const { session, context } = repeated;
  const { endedAtMs, startedAtMs, createdAtMs } = session;
  if (endedAtMs === null) return true;
  const atMs = readTimestampMs(message.timestamp, session.timeZone) ?? -Infinity;
  const toleranceMs = hasRunningClock(repeated) ? WRONG_CLOCK_MS : REPEAT_TOLERANCE_MS;
  if (atMs >= (startedAtMs ?? createdAtMs) - toleranceMs && atMs <= endedAtMs + toleranceMs) return true;
  if (message.kind !== "start") return !live.some(({ connectorId }) => connectorId === session.connectorId);

  // A meter that does not count from zero never comes back to the register at which it began to deliver energy.
  const { openingRegisterWh = 0 } = meter([message], context);
  return session.funding === "prepayment" || (openingRegisterWh > 0 && session.usage.energyWh > 0);
}

/** Such a clock shows no time twice, unless it starts again from a default at each boot. */
function hasRunningClock({ session, messages }: Candidate): boolean {
  return new Set(messages.flatMap((message) => stampOf(message, session.timeZone) ?? [])).size > 1;
}

/** A charger that chooses its ids can use one again, as after a power cut. */
function contradicts(message: ReceivedMessage, { session, messages }: Candidate, live: readonly Session[]): boolean {
  const isRunning = session.endedAtMs === null;
  if (!isNumbered(message) && message.kind !== "start") return false;
  if (isRunning && message.remoteStartId === session.number) return false;
  if (restartsSequence(message, messages, session.timeZone) || namesAnotherOutlet(message, messages)) return true;
  if (isRunning && followsLostPowerCut(message, session, messages)) return true;

  const first = messages.find(({ kind }) => kind === "start");
  if (message.kind === "start" && first && !(isRunning && repeatsStart(message, first))) return true;
  // Plugging in can begin a transaction, and the payer is named later.
  const awaitsPayer = isRunning && session.funding === "none";
  return !awaitsPayer && isClaimed(message, live);
}

/** The same when we have missed the new transaction's start: it still speaks long after the old one was over. */
function reusesId(message: ReceivedMessage, { session, messages, context }: Candidate): boolean {
  const { outlet } = session.control;
  const wasForgotten = outlet.state === "vacated" && messages.some(({ sign }) => sign === "restarted");
  const overAtMs = outlet.state === "superseded" || wasForgotten ? outlet.atMs : session.endedAtMs;
  if (!isNumbered(message) || message.kind === "start" || overAtMs === null) return false;
  if ((stampOf(message, session.timeZone) ?? 0) <= overAtMs + REPEAT_TOLERANCE_MS) return false;
  const stop = messages.find(({ kind }) => kind === "stop");
  return !stop || Math.abs(registerWh(message, context) - registerWh(stop, context)) > SAMPLE_ROUNDING_WH;
}

function registerWh(message: ReceivedMessage, context: MeteringContext): number {
  return meter([message], context).latestRegisterWh ?? 0;
}

/** Some chargers put the last id that they were given into every stop, even that of a start which was refused. */
function isRefusedStart({ funding, endedAtMs, usage }: Session): boolean {
  return funding === "none" && endedAtMs !== null && usage.energyWh === 0;
}

/** Whether the charger runs on with a session that was closed without its own stop. Nobody pays for that. */
function outlives(message: ReceivedMessage, { session, messages, context }: Candidate): boolean {
  const { endedAtMs, control } = session;
  const isClosedByUs = control.outlet.state === "inUse" || control.outlet.state === "vacated";
  if (message.kind !== "update" || endedAtMs === null) return false;
  // A stop that only fitted it may have been a neighbour's after all.
  const stop = messages.find(({ kind }) => kind === "stop");
  const isBorrowed = stop !== undefined && stop.transactionId !== session.transactionId;
  const hasRisen = isBorrowed && registerWh(message, context) > registerWh(stop, context) + SAMPLE_ROUNDING_WH;
  if (!isClosedByUs && !hasRisen) return false;
  return momentOf(timestampOf(message), message.receivedAtMs, context).atMs > endedAtMs + CLOCK_TOLERANCE_MS;
}

function attributeStart(start: ReceivedMessage, { recent }: Known): Attribution {
  const begun = recent.find(({ session, messages }) => {
    const first = messages.find(({ kind }) => kind === "start");
    const isUnmoved = mayBeRunning([session]).length > 0 && session.endedAtMs === null && session.usage.energyWh === 0;
    return start.transactionId === undefined && isUnmoved && first && repeatsStart(start, first);
  });
  return begun ? to(begun.session) : NEW_TRANSACTION;
}

/** What names no transaction is about the connector, and so about the session that may be running there. */
function attributeUpdate(update: ReceivedMessage, live: readonly Session[]): Attribution {
  const { transactionId, connectorId } = update;
  const occupant = mayBeRunning(live).findLast((session) => session.connectorId === connectorId);
  if (transactionId === undefined) return to(occupant);
  if (isNumbered(update)) return NEW_TRANSACTION;
  // An id such as 0 or -1 stands for none.
  if (occupant) return hasIssuedId(update, occupant.number) ? NEW_TRANSACTION : to(occupant);
  return Number(transactionId) > 0 ? NEW_TRANSACTION : NOTHING;
}

/** The one session that a stop with no usable id can be the end of. */
function findFit(stop: ReceivedMessage, { recent, named, hasForgotten }: Known): Session | undefined {
  const open = recent.filter(({ session, messages, context }) => {
    const { outlet } = session.control;
    if (session.endedAtMs !== null || (stop.connectorId ?? session.connectorId) !== session.connectorId) return false;
    if (!named && hasIssuedId(stop, session.number)) return false;
    if (!isLost(outlet)) return true;
    // A charger reports a free connector at once, and its queued stop a little later. One that has refused our stop
    // may go on with its readings.
    const heardAtMs = Math.max(outlet.atMs, messages.findLast(belongsToTransaction)?.receivedAtMs ?? 0);
    const latestMs = outlet.state === "vacated" ? heardAtMs + REPEAT_TOLERANCE_MS : outlet.atMs;
    return momentOf(stop.timestamp, stop.receivedAtMs, context).atMs < latestMs;
  });
  const fitting = open.filter(({ messages, context }) => {
    const metered = meter(messages, context);
    return fits(stop, metered, context) || fitsInKwh(stop, metered, context) || fitsConnector(stop, messages, context);
  });
  const [fit] = fitting.length === 1 ? fitting : [];
  // A lifetime register tells a meter from its neighbour, but one that counts from zero does not.
  const mayBeAnothers = ({ session, messages, context }: Candidate): boolean =>
    !claims(stop, session) && (meter(messages, context).openingRegisterWh ?? 0) <= LARGEST_CHARGE_WH;
  if (hasForgotten && fit && mayBeAnothers(fit)) return undefined;
  // No register tells it from the next charge at its own connector, whose start a restore may have lost.
  if (fit && isUnheardSinceRestore(fit.session, fit.messages) && !claims(stop, fit.session)) return undefined;

  // A stop that is sent again comes before the next start on its connector, but a neighbour may be charging.
  const ended = recent.find(({ session, messages }) => {
    const isNeighbour = session.endedAtMs !== null && session.connectorId !== fit?.session.connectorId;
    return isNeighbour && messages.some((each) => each.kind === "stop" && repeatsStop(stop, each));
  });
  return (ended ?? fit)?.session;
}

/** A charge whose start we missed may count its own samples from zero. Only its connector's then show its meter. */
function fitsConnector(stop: ReceivedMessage, messages: ReceivedMessage[], context: MeteringContext): boolean {
  if (messages.some(({ kind }) => kind === "start")) return false;
  const readings = messages.filter((each) => !belongsToTransaction(each) && each.samples.length > 0);
  const asOwn = readings.map((each) => ({ ...each, transactionId: "" }));
  return asOwn.length > 0 && fits(stop, meter(asOwn, context), context);
}

function repeatsStop(stop: ReceivedMessage, first: ReceivedMessage): boolean {
  const isSoonAfter = stop.receivedAtMs - first.receivedAtMs <= REPEAT_TOLERANCE_MS;
  const isAlike = (["transactionId", "registerWh", "token", "stopReason"] as const).every(
    (name) => stop[name] === first[name],
  );
  return isSoonAfter && isAlike && stop.registerWh !== undefined;
}
