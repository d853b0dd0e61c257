import type { ChargerMessage } from "./charger-message.ts";
import { readMillionths } from "./decimal.ts";
import { type Measurement, nearestToOutlet } from "./samples.ts";
import { belongsToTransaction, stampOf, type TimedMessage, type Timeline } from "./timeline.ts";
import { CLOCK_TOLERANCE_MS } from "./tolerances.ts";
import type { Loss } from "./types.ts";

/** A charger that says `Available` as it starts up, and within this time that it is busy, was never empty. */
const RETRACTED_WITHIN_MS = 60_000;

export interface Sifted {
  /** Those that are evidence of this session. */
  messages: TimedMessage[];
  loss?: Loss;
  /** When the connector was seen empty, or in other hands. */
  goneAtMs?: number;
}

/**
 * Finds whether the charger has lost the session, and leaves out what may then be about the next driver.
 * What a charger says about the connector as such is the session's only while the session is known to hold it.
 */
export function siftMessages(timeline: Timeline, measurements: readonly Measurement[], timeZone: string): Sifted {
  const all = timeline.messages;
  if (!all.some(({ message }) => message.sign !== undefined)) return { messages: all };
  const superseded = all.find(({ message }) => message.sign === "superseded");
  const isFalseAlarm = falseAlarms(timeline, timeZone);
  const messages = all.filter(
    (each) => !isFalseAlarm(each) && (!superseded || isQueued(each, superseded, measurements)),
  );

  const aliveAtMs = lastSignOfLifeMs(messages, measurements);
  const ownAtMs = latestMs(messages.filter(({ message }) => belongsToTransaction(message) && message.kind !== "stop"));
  const since = messages.filter(({ atMs }) => atMs >= aliveAtMs);
  const breaks = since.filter(({ message, atMs }) => isBreak(message) && atMs + CLOCK_TOLERANCE_MS >= ownAtMs);
  const restart = breaks.find(({ message }) => message.sign === "restarted");
  const empty = since.find(
    ({ message, arrival }) =>
      message.sign === "empty" || (isAwaitingDriver(message) && arrival > (restart?.arrival ?? Infinity)),
  );
  const gone = empty ?? superseded;
  const first = gone ?? since.find(({ message }) => message.sign === "denied");
  if (!first) return { messages: messages.filter(({ message }) => message.sign !== "empty") };

  const hasStop = messages.some(({ message }) => message.kind === "stop");
  // With no stop, nothing shows that the session outlived a break in which it may have changed hands.
  const heldUntil = hasStop ? (gone?.arrival ?? Infinity) : Math.min(first.arrival, breaks[0]?.arrival ?? Infinity);
  const isEvidence = ({ message, arrival, atMs }: TimedMessage): boolean => {
    if (belongsToTransaction(message) || isBreak(message)) return true;
    if (message.sign !== undefined || arrival >= heldUntil) return false;
    // Nor does anything show whose a status was that came after the session's own last word.
    return hasStop || message.activity === undefined || atMs <= ownAtMs;
  };
  const loss: Loss = { state: superseded ? "superseded" : "vacated", atMs: (superseded ?? first).message.receivedAtMs };
  return { messages: messages.filter(isEvidence), loss, goneAtMs: gone?.atMs };
}

/** Tells the reports of a free connector that are about another plug or an earlier time, or that were taken back. */
function falseAlarms({ messages, start }: Timeline, timeZone: string): (each: TimedMessage) => boolean {
  const plugId = messages.findLast(({ message }) => belongsToTransaction(message) && message.plugId)?.message.plugId;
  const startStampMs = (start && stampOf(start.message, timeZone)) ?? -Infinity;
  const firstRestart = messages.find(({ message }) => message.sign === "restarted")?.arrival ?? Infinity;
  return (each) => {
    const { message, arrival } = each;
    if (message.sign !== "empty")
      return isAwaitingDriver(message) && arrival > firstRestart && isRetracted(each, messages);
    if (plugId !== undefined && (message.plugId ?? plugId) !== plugId) return true;
    // A restart can set the charger's clock back.
    const isOld = arrival < firstRestart && (stampOf(message, timeZone) ?? Infinity) < startStampMs;
    return isOld || isRetracted(each, messages);
  };
}

function isRetracted({ message, arrival }: TimedMessage, all: readonly TimedMessage[]): boolean {
  for (let index = arrival + 1, later = all[index]; later; later = all[++index]) {
    if (later.message.receivedAtMs > message.receivedAtMs + RETRACTED_WITHIN_MS) return false;
    // A late part of the transaction's queue says nothing about the present.
    const isPresent = later.atMs + CLOCK_TOLERANCE_MS >= message.receivedAtMs;
    if (isBusy(later.message) && later.message.kind === "update" && isPresent) return true;
  }
  return false;
}

/** Once another charge has begun, only what the session's transaction had queued before that is its own. */
function isQueued(each: TimedMessage, superseded: TimedMessage, measurements: readonly Measurement[]): boolean {
  const { message, arrival, atMs } = each;
  if (arrival <= superseded.arrival || message.kind === "start") return true;
  if (!belongsToTransaction(message)) return false;
  if (atMs <= superseded.atMs || message.kind === "update") return atMs <= superseded.atMs;

  // A stop that was stamped later is still its own, if its register holds none of the next driver's energy.
  const carried = nearestToOutlet(
    measurements.filter(({ source }) => source === each),
    "energy",
  ).at(-1);
  const closing = readMillionths(message.registerWh) ?? carried?.millionths ?? 0n;
  return closing <= (readMillionths(superseded.message.registerWh) ?? 0n);
}

/** When the transaction itself last said that it had a vehicle, or its register last began to rise. */
function lastSignOfLifeMs(messages: readonly TimedMessage[], measurements: readonly Measurement[]): number {
  const own = new Set(messages.filter(({ message }) => belongsToTransaction(message) && message.kind !== "stop"));
  const readings = nearestToOutlet(
    measurements.filter(({ source }) => own.has(source)),
    "energy",
  )
    .filter(({ millionths }) => millionths > 0n)
    .sort((a, b) => a.atMs - b.atMs);
  const beforeRise = readings.findLast(({ millionths }, index) => (readings[index + 1]?.millionths ?? 0n) > millionths);
  const statements = [...own].filter(({ message }) => isBusy(message) || message.activity === "idle");
  // A charger's clock may be ahead of ours, by which some signs are timed.
  const provenMs = ({ atMs, message }: TimedMessage): number => Math.min(atMs, message.receivedAtMs);
  return [...statements, ...(beforeRise ? [beforeRise.source] : [])].reduce(
    (ms, each) => Math.max(ms, provenMs(each)),
    0,
  );
}

function isBusy({ activity }: ChargerMessage): boolean {
  return activity === "charging" || activity === "pausedByVehicle" || activity === "pausedByCharger";
}

/** Whether it marks a time in which we heard nothing from the charger. */
export function isBreak({ sign }: ChargerMessage): boolean {
  return sign === "restarted" || sign === "reconnected";
}

/** The connector waits for a transaction to begin. After a restart that means that it has forgotten ours. */
function isAwaitingDriver(message: ChargerMessage): boolean {
  return message.activity === "vacant" && !belongsToTransaction(message);
}

function latestMs(messages: readonly TimedMessage[]): number {
  return messages.reduce((latest, { atMs }) => Math.max(latest, atMs), 0);
}
