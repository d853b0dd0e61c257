import type { ChargerMessage, ReceivedMessage } from "../metering/charger-message.ts";
import { belongsToTransaction, isNumbered, stampOf } from "../metering/timeline.ts";
import { CLOCK_TOLERANCE_MS } from "../metering/tolerances.ts";
import { normalToken } from "./card.ts";
import type { Session } from "./session.ts";

/** Numbers are issued in rising order, so an id this near to one of ours is also ours. */
const ISSUED_NEARBY = 20_000_000;

/** Whether the message carries the token or the remote start id that we gave the charger for this session. */
export function claims({ token, remoteStartId }: ChargerMessage, session: Pick<Session, "number" | "token">): boolean {
  return remoteStartId === session.number || (token !== undefined && normalToken(token) === session.token);
}

export function hasAnotherToken({ token }: ChargerMessage, session: Pick<Session, "token">): boolean {
  return token !== undefined && normalToken(token) !== session.token;
}

/** Whether it carries a transaction id that we issued, at about the time of `number`. */
export function hasIssuedId(message: ChargerMessage, number: number): boolean {
  return !isNumbered(message) && Math.abs(Number(message.transactionId) - number) < ISSUED_NEARBY;
}

/** A late or repeated message has a low number too, but it is not stamped after the ones that follow it. */
export function restartsSequence(
  message: ChargerMessage,
  earlier: readonly ChargerMessage[],
  timeZone: string,
): boolean {
  const { sequenceNumber = Infinity } = message;
  const following = earlier.filter((each) => (each.sequenceNumber ?? -1) > sequenceNumber);
  if (following.length === 0) return false;
  const latestMs = Math.max(...following.map((each) => stampOf(each, timeZone) ?? Infinity));
  return (stampOf(message, timeZone) ?? -Infinity) > latestMs + CLOCK_TOLERANCE_MS;
}

/** A transaction stays at the outlet that it has once named. */
export function namesAnotherOutlet({ connectorId }: ChargerMessage, earlier: readonly ChargerMessage[]): boolean {
  return earlier.some(
    (each) => isNumbered(each) && connectorId && each.connectorId && each.connectorId !== connectorId,
  );
}

/** Whether the first message of a transaction shows that it followed a session, and is not a late part of an older one. */
export function comesAfter(
  message: ChargerMessage,
  { number, timeZone }: Pick<Session, "number" | "timeZone">,
  itsMessages: readonly ChargerMessage[],
): boolean {
  if (message.kind === "start") return true;
  if (hasIssuedId(message, number)) return Number(message.transactionId) > number;
  const last = itsMessages.findLast(belongsToTransaction);
  return (stampOf(message, timeZone) ?? -Infinity) >= ((last && stampOf(last, timeZone)) ?? Infinity);
}

/** Some chargers stamp a start anew each time that they send it. All else in it stays. */
export function repeatsStart(start: ChargerMessage, first: ReceivedMessage): boolean {
  const contentOf = ({ token, remoteStartId, registerWh, samples }: ChargerMessage): string =>
    JSON.stringify([token && normalToken(token), remoteStartId, registerWh, samples.map(({ value }) => value)]);
  return (start.connectorId ?? first.connectorId) === first.connectorId && contentOf(start) === contentOf(first);
}

/** Whether an update that carries a running session's id says nothing that could give it to another, or move it. */
export function needsNoAttribution(
  update: ChargerMessage,
  connectorId: number,
  earlier: readonly ChargerMessage[],
  timeZone: string,
): boolean {
  if (update.token !== undefined || update.remoteStartId !== undefined || movesTo(update, connectorId)) return false;
  return !restartsSequence(update, earlier, timeZone);
}

/** The outlet that a transaction's own message names, if that is not the one that we had for it. */
export function movesTo(message: ChargerMessage, connectorId: number): number | undefined {
  return isNumbered(message) && message.connectorId && message.connectorId !== connectorId
    ? message.connectorId
    : undefined;
}
