import type { Tariff } from "../pricing/tariff.ts";
import type { Durations } from "./durations.ts";
import { sampleIntervalSeconds } from "./energy.ts";
import type { Series } from "./series.ts";
import { hasClock, stampOf, type TimedMessage, type Timeline } from "./timeline.ts";
import {
  CABLE_WAIT_MS,
  CLOCK_SET_SINCE_MS,
  CLOCK_TOLERANCE_MS,
  REGISTER_ROUNDING_WH,
  SAMPLE_ROUNDING_WH,
} from "./tolerances.ts";
import type { Doubt, MeteringContext, Reading, Span } from "./types.ts";

/** A charge this short is not worth an operator's time, even if its meter gave no readings. */
const NEGLIGIBLE_SECONDS = 60;

interface Ended {
  timeline: Timeline;
  stop: TimedMessage;
  series: Series;
  readings: readonly Reading[];
  spans: readonly Span[];
  durations: Durations;
}

/** What is missing from a session that has ended, if its tariff puts a price on that. */
export function doubtsAtStop(ended: Ended, context: MeteringContext): Doubt[] {
  const { tariff } = context;
  // This is how a charger ends a transaction to which no cable came.
  if (/timeout$/i.test(ended.stop.message.stopReason ?? "") && ended.durations.chargingSeconds === 0) return [];
  const doubts = [
    tariff.perKwh + tariff.offPeakPerKwh > 0n ? missingRegister(ended, context) : undefined,
    unclearTime(ended.durations, tariff) ?? lateStart(ended, context) ?? lostEnd(ended, context),
  ];
  return doubts.filter((doubt) => doubt !== undefined);
}

/** For a charge that began only after a stop was asked for. Its energy may still be the driver's. */
export function calledOff(energyWh: number): Doubt[] {
  const detail = `${energyWh} Wh flowed in a charge that was not seen to begin before it had been called off.`;
  return energyWh >= SAMPLE_ROUNDING_WH ? [{ code: "calledOff", detail }] : [];
}

/** The last sample stands in for a missing closing register, if it is recent or the charging was over. */
function missingRegister(ended: Ended, context: MeteringContext): Doubt | undefined {
  const { stop, series, readings, spans, durations } = ended;
  const last = readings.at(-1);
  if (!last || readings.length < 2) {
    const seconds = durations.chargingSeconds + durations.unclearSeconds;
    const detail = `${seconds} s of charging came with fewer than two register readings.`;
    return seconds > NEGLIGIBLE_SECONDS ? { code: "missingRegister", detail } : undefined;
  }
  const cause = last.energyWh <= REGISTER_ROUNDING_WH ? whyEnergyMayBeHidden(ended, context) : undefined;
  if (cause) return { code: "missingRegister", detail: `${cause}, and the register rose by ${last.energyWh} Wh.` };

  const openedAtMs = readings[0]?.atMs ?? 0;
  const unopenedMs = spans
    .filter(({ state, fromMs }) => ["charging", "unknown", "unreported"].includes(state) && fromMs < openedAtMs)
    .reduce((sum, { fromMs, toMs }) => sum + Math.min(toMs, openedAtMs) - fromMs, 0);
  const unopenedSeconds = Math.floor(unopenedMs / 1000);
  // After another charge, the energy before the first reading could be either payer's.
  if (unopenedSeconds > (series.followsAnother ? 0 : NEGLIGIBLE_SECONDS) + CLOCK_TOLERANCE_MS / 1000) {
    const detail = `The start has no register, and the first reading came after ${unopenedSeconds} s in which energy may have flowed.`;
    return { code: "missingRegister", detail };
  }

  const unreadSeconds = Math.floor((stop.atMs - last.atMs) / 1000);
  const isRecent = unreadSeconds <= 2 * (sampleIntervalSeconds(readings) ?? 0) + NEGLIGIBLE_SECONDS;
  if (series.closing || isRecent || durations.activity !== "charging") return undefined;
  const detail = `The stop has no register, and the last reading is ${unreadSeconds} s older.`;
  return { code: "missingRegister", detail };
}

/** Why a register that did not rise is no proof that no energy flowed. */
function whyEnergyMayBeHidden(
  { timeline, stop, series, readings, spans, durations: { chargingSeconds } }: Ended,
  { forgotten }: MeteringContext,
): string | undefined {
  const charging = spans.find(({ state, fromMs, toMs }) => state === "charging" && toMs > fromMs);
  const samples = readings.slice(1, series.closing ? -1 : undefined);
  const saidCharging = timeline.messages.find(({ message }) => message.activity === "charging");
  const isSampled = samples.some(({ atMs }) => atMs > (charging?.fromMs ?? saidCharging?.atMs ?? -Infinity));
  // A break in the line makes the time before it unreported, and does not show that the charge had stopped.
  const statedMs = spans
    .filter(({ state }) => state === "charging" || state === "unreported")
    .reduce((sum, { fromMs, toMs }) => sum + toMs - fromMs, 0);
  const seconds = Math.max(chargingSeconds, Math.floor(statedMs / 1000));
  if (!isSampled && saidCharging && seconds >= NEGLIGIBLE_SECONDS)
    return `The charger said that it charged for ${seconds} s, but no sample shows that time`;
  if (!isSampled && forgotten) return "Its samples were lost in a restore";

  const isCut = stop.message.stopReason?.toLowerCase() === "powerloss" && series.closing?.millionths === 0n;
  // Some chargers say that they pause while they charge.
  const mayHaveCharged = timeline.messages.some(
    ({ message: { activity } }) => activity === "charging" || activity === "pausedByCharger",
  );
  return isCut && mayHaveCharged ? "The power was cut before a sample showed any energy" : undefined;
}

function unclearTime({ unclearSeconds, unclearIdleSeconds }: Durations, tariff: Tariff): Doubt | undefined {
  const seconds = Math.max(
    tariff.perMinute > 0n ? unclearSeconds : 0,
    tariff.idlePerMinute > 0n ? unclearIdleSeconds : 0,
  );
  const detail = `Nothing shows what the vehicle was doing during ${seconds} s, which are left out.`;
  return seconds > NEGLIGIBLE_SECONDS ? { code: "unclearTime", detail } : undefined;
}

/** A start whose time we cannot believe counts from later. What came with it can show that it had waited in a queue. */
function lateStart(
  { timeline: { messages, first, startedAtMs } }: Ended,
  { timeZone, authorizedAtMs }: MeteringContext,
): Doubt | undefined {
  if (!first || first.believed) return undefined;
  const stampsMs = messages
    .filter(({ message, arrival }) => {
      const isWithIt = message.receivedAtMs - first.message.receivedAtMs <= CLOCK_TOLERANCE_MS;
      return arrival >= first.arrival && isWithIt;
    })
    .map(({ message }) => stampOf(message, timeZone) ?? 0)
    .filter((stampMs) => stampMs >= CLOCK_SET_SINCE_MS);
  const isStamped = hasClock(first.message, timeZone);
  const waitedSeconds = Math.floor((startedAtMs - authorizedAtMs) / 1000);
  const wasQueued = first.atMs < first.message.receivedAtMs;
  if (!isStamped && waitedSeconds > (wasQueued ? NEGLIGIBLE_SECONDS : CABLE_WAIT_MS / 1000)) {
    const detail = `The start has no time, and came ${waitedSeconds} s after its price was agreed.`;
    return { code: "unclearTime", detail };
  }
  if (wasQueued) return undefined;
  const latestMs = stampsMs.reduce((latest, stampMs) => Math.max(latest, stampMs), isStamped ? 0 : startedAtMs);
  const seconds = Math.floor((latestMs - stampsMs.reduce((a, b) => Math.min(a, b), latestMs)) / 1000);
  const detail = `The charger's queue shows that the charge began at least ${seconds} s before the time that is billed.`;
  // With no time of its own, the start is older than its first message by an unknown span too.
  const negligibleSeconds = isStamped ? NEGLIGIBLE_SECONDS : CLOCK_TOLERANCE_MS / 1000;
  return seconds > negligibleSeconds ? { code: "unclearTime", detail } : undefined;
}

/** A charge that a power cut ended is billed up to its last message, and a restore may have lost the later ones. */
function lostEnd({ timeline, stop, spans }: Ended, { forgotten, tariff }: MeteringContext): Doubt | undefined {
  if (!forgotten || tariff.perMinute + tariff.idlePerMinute === 0n) return undefined;
  const hasRestarted = timeline.messages.some(({ message }) => message.sign === "restarted");
  const billedUntilMs = Math.max(spans.at(-1)?.toMs ?? 0, forgotten.fromMs);
  const seconds = Math.floor((Math.min(forgotten.toMs, stop.message.receivedAtMs) - billedUntilMs) / 1000);
  const detail = `A restore has lost up to ${seconds} s before the charger restarted, which are left out.`;
  return hasRestarted && seconds > NEGLIGIBLE_SECONDS ? { code: "unclearTime", detail } : undefined;
}
