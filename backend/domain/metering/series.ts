import { readMillionths } from "./decimal.ts";
import { type Measurement, nearestToOutlet } from "./samples.ts";
import { belongsToTransaction, type TimedMessage, type Timeline } from "./timeline.ts";
import { CLOCK_TOLERANCE_MS } from "./tolerances.ts";

/** A session's register readings. */
export interface Series {
  opening?: Measurement;
  /** In order of time. */
  samples: Measurement[];
  closing?: Measurement;
  hasStop: boolean;
  /** Its transaction may have served someone else before, so no reading from then opens it. */
  followsAnother: boolean;
  /** Whether the samples are known to be of the same register as the ends, so that they can cast doubt on them. */
  sameRegister: boolean;
  /** False once the charger's clock has been impossible, stood still or gone back. */
  clockIsReliable: boolean;
}

const BEGIN = "transaction.begin";
const END = "transaction.end";

/** Picks the opening and closing register, and the one series of samples that best shows the way between them. */
export function selectSeries(timeline: Timeline, measurements: readonly Measurement[]): Series {
  const { start, stop } = timeline;
  const ofTransaction = measurements.filter(({ source }) => belongsToTransaction(source.message));
  const registers = nearestToOutlet(ofTransaction, "energy");
  const usable = withoutStaleOpening(registers, timeline);
  const own = usable.map((reading) => placeInSession(reading, timeline)).sort(byTime);

  const stated = statedRegister(start);
  const early = timeline.openedEarly ? own.findLast(({ atMs }) => atMs <= timeline.startedAtMs) : undefined;
  const opening =
    stated ??
    early ??
    own.find(({ context }) => context === BEGIN) ??
    own.find(({ source }) => source === start) ??
    own[0];
  const closing = stop && (statedRegister(stop) ?? closingSample(own, opening, stop));

  const isBetween = (reading: Measurement): boolean =>
    reading !== opening &&
    reading !== closing &&
    (opening === undefined || reading.atMs >= opening.atMs) &&
    (opening !== early || early === undefined || byTime(reading, early) > 0) &&
    (reading.context !== BEGIN || opening === stated) &&
    !(stop && isAfterStop(reading, stop, closing));
  const ownSamples = own.filter(isBetween);
  const borrows = opening !== undefined && ownSamples.length === 0;
  const ofConnector = measurements.filter(({ source }) => !belongsToTransaction(source.message));
  const borrowed = borrows ? nearestToOutlet(ofConnector, "energy").filter(isBetween) : [];
  const samples = withoutRepeatedSamples(borrowed.length > 0 ? borrowed.sort(byTime) : ownSamples);

  const isLikeOpening = ({ remoteness, phases }: Measurement): boolean =>
    opening !== stated || (remoteness === 0 && phases === 0);
  const all = [opening, ...samples, closing].filter((reading) => reading !== undefined);
  return {
    opening,
    samples,
    closing,
    hasStop: stop !== undefined,
    followsAnother: usable.length < registers.length || start?.message.isTakeOver === true,
    sameRegister: borrowed.length === 0 && samples.every(isLikeOpening),
    clockIsReliable: isClockReliable(early ? all.slice(1) : all, stop),
  };
}

export function bySending({ source: a }: Measurement, { source: b }: Measurement): number {
  return (a.message.sequenceNumber ?? 0) - (b.message.sequenceNumber ?? 0) || a.arrival - b.arrival;
}

function byTime(a: Measurement, b: Measurement): number {
  return a.atMs - b.atMs || bySending(a, b);
}

/**
 * A transaction whose start we missed may have been charging for someone else. A reading from before the payment opens
 * the bill only if something shows that the register then stood still: a second reading, or a pause that came first.
 */
function withoutStaleOpening(readings: Measurement[], { start, messages, startedAtMs }: Timeline): Measurement[] {
  if (start) return readings;
  const early = readings.filter(({ source }) => source.message.receivedAtMs < startedAtMs - CLOCK_TOLERANCE_MS);
  const [first] = early;
  if (!first || early.some(({ atMs }) => atMs !== first.atMs)) return readings;
  const { activity = "charging" } =
    messages.findLast(({ message, arrival }) => message.activity && arrival <= first.source.arrival)?.message ?? {};
  return activity === "charging" ? readings.filter((reading) => !early.includes(reading)) : readings;
}

/** `meterStart` or `meterStop`. */
function statedRegister(source: TimedMessage | undefined): Measurement | undefined {
  const millionths = readMillionths(source?.message.registerWh);
  if (source === undefined || millionths === undefined) return undefined;
  const { atMs, believed } = source;
  return {
    atMs,
    believed,
    quantity: "energy",
    millionths,
    inThousands: false,
    phases: 0,
    remoteness: 0,
    context: "",
    source,
  };
}

/** The first and last readings belong to the start and the stop, whichever message carries them. */
function placeInSession(reading: Measurement, { start, stop }: Timeline): Measurement {
  const atStart = reading.context === BEGIN && start;
  const atStop = reading.source === stop && (reading.atMs > stop.atMs || !reading.believed) && stop;
  const moment = atStart || atStop;
  return moment ? { ...reading, atMs: moment.atMs, believed: moment.believed && reading.believed } : reading;
}

function closingSample(
  own: Measurement[],
  opening: Measurement | undefined,
  stop: TimedMessage,
): Measurement | undefined {
  const candidates = own.filter((reading) => reading !== opening && reading.context !== BEGIN);
  const carried = candidates.filter(({ source }) => source === stop);
  const marked = carried.findLast(isEnd) ?? candidates.findLast(isEnd);
  const last = carried.at(-1);
  return marked?.source === stop || last === undefined || (marked && marked.atMs > last.atMs) ? marked : last;
}

function isEnd({ context }: Measurement): boolean {
  return context === END;
}

function isAfterStop(reading: Measurement, stop: TimedMessage, closing: Measurement | undefined): boolean {
  if (closing === undefined) return reading.atMs > stop.atMs;
  return reading.atMs > closing.atMs || (reading.atMs === closing.atMs && reading.source.arrival > stop.arrival);
}

/** A stop may list the session's samples again. Saying it twice does not confirm an outlier. */
function withoutRepeatedSamples(samples: Measurement[]): Measurement[] {
  return samples.filter((sample, index) => {
    const previous = samples[index - 1];
    return previous?.atMs !== sample.atMs || previous.millionths !== sample.millionths;
  });
}

function isClockReliable(readings: Measurement[], stop: TimedMessage | undefined): boolean {
  if (!readings.every(({ believed }) => believed)) return false;
  const sent = readings.filter(({ source }) => !stop || source.arrival <= stop.arrival).sort(bySending);
  return sent.every((reading, index) => {
    const previous = sent[index - 1];
    if (!previous || reading.source.atMs > previous.source.atMs) return true;
    const waitedMs = reading.source.message.receivedAtMs - previous.source.message.receivedAtMs;
    return waitedMs <= CLOCK_TOLERANCE_MS || reading.millionths <= previous.millionths;
  });
}
