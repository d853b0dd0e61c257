import { NO_USAGE, type Usage } from "../pricing/tariff.ts";
import type { ReceivedMessage } from "./charger-message.ts";
import { isBreak } from "./loss.ts";
import { meter } from "./meter.ts";
import { SHORTEST_DERIVATION_MS } from "./power.ts";
import { isMetered } from "./samples.ts";
import { belongsToTransaction, momentOf, timestampOf } from "./timeline.ts";
import type { Metered, MeteringContext } from "./types.ts";

/**
 * A bounded choice of a running session's messages. `meter` gives the running figures from these, as it gives the bill
 * from them all.
 */
export interface Tally {
  messages: ReceivedMessage[];
  /** What all the messages prove, less what these prove alone. */
  offset: Usage;
  /** The usage before this time is in the offset, and a late reading from then changes nothing. */
  sinceMs: number;
}

/** A tally is cut back to its essential messages once it has this many. */
const MAX_MESSAGES = 16;
/** Enough to tell an outlier, the unit of the samples and the interval between them. */
const KEPT = { firstReadings: 3, lastReadings: 3, lastStatements: 2, lastMessages: 4 };

/** The tally of a running session, from all of its messages and what `meter` made of them. */
export function openTally(messages: readonly ReceivedMessage[], metered: Metered, context: MeteringContext): Tally {
  if (messages.length < MAX_MESSAGES) return { messages: messages.map(slim), offset: NO_USAGE, sinceMs: 0 };
  const { readings, sources } = metered;
  const lastMs = readings.at(-1)?.atMs ?? 0;
  const powerAnchor = readings.findLastIndex(({ atMs }) => atMs <= lastMs - SHORTEST_DERIVATION_MS);
  const statements = messages.filter(({ activity }) => activity !== undefined);
  const recent = new Set([
    sources[powerAnchor],
    ...sources.slice(-KEPT.lastReadings),
    ...statements.slice(-KEPT.lastStatements),
    ...messages.filter(({ sign }) => sign === undefined).slice(-KEPT.lastMessages),
    messages.findLast(belongsToTransaction),
    messages.findLast(isBreak),
  ]);
  const first = new Set([
    messages.find(({ kind }) => kind === "start"),
    messages.find(({ token, remoteStartId }) => token !== undefined || remoteStartId !== undefined),
    ...sources.slice(0, KEPT.firstReadings),
  ]);

  const kept = messages.flatMap((message) => {
    if (recent.has(message)) return slim(message);
    return first.has(message) ? withoutPower(slim(message)) : [];
  });
  return {
    messages: kept,
    offset: add(metered.exactUsage, meter(kept, context).exactUsage, -1),
    sinceMs: readings.at(-KEPT.lastReadings)?.atMs ?? 0,
  };
}

/** The running figures with one more update. Undefined if only all the messages can show what it means. */
export function addToTally(
  tally: Tally,
  message: ReceivedMessage,
  context: MeteringContext,
): { tally: Tally; metered: Metered } | undefined {
  const isLate = momentOf(timestampOf(message), message.receivedAtMs, context).atMs < tally.sinceMs;
  if (message.kind !== "update" || message.sign !== undefined || (isLate && message.activity !== undefined))
    return undefined;

  const messages = isLate ? tally.messages : [...tally.messages, slim(message)];
  const own = meter(messages, context);
  if (own.loss) return undefined;
  const exactUsage = add(own.exactUsage, tally.offset, 1);
  const { energyWh, offPeakWh, chargingSeconds, idleSeconds } = exactUsage;
  const whole = (seconds: number): number => Math.max(0, Math.floor(Math.round(seconds * 1000) / 1000));
  const usage = {
    energyWh: Math.max(0, energyWh),
    offPeakWh: Math.max(0, Math.min(offPeakWh, energyWh)),
    chargingSeconds: whole(chargingSeconds),
    idleSeconds: whole(idleSeconds),
  };
  const metered = { ...own, usage, exactUsage };
  return {
    metered,
    tally: messages.length < MAX_MESSAGES ? { ...tally, messages } : openTally(messages, metered, context),
  };
}

/** The message itself if it has nothing to leave out, so that what has been read of it is kept. */
function slim(message: ReceivedMessage): ReceivedMessage {
  const samples = message.samples.filter((sample) => sample.value !== undefined && isMetered(sample));
  if (samples.length === message.samples.length && !samples.some(({ signed }) => signed)) return message;
  return { ...message, samples: samples.map(({ signed: _, ...plain }) => plain) };
}

/** An early report of power says nothing of the long time whose messages are left out. */
function withoutPower(message: ReceivedMessage): ReceivedMessage {
  const samples = message.samples.filter(({ measurand }) => !/^\s*power/i.test(measurand ?? ""));
  return samples.length === message.samples.length ? message : { ...message, samples };
}

function add(one: Usage, other: Usage, sign: 1 | -1): Usage {
  return {
    energyWh: one.energyWh + sign * other.energyWh,
    offPeakWh: one.offPeakWh + sign * other.offPeakWh,
    chargingSeconds: one.chargingSeconds + sign * other.chargingSeconds,
    idleSeconds: one.idleSeconds + sign * other.idleSeconds,
  };
}
