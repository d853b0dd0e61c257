import { NO_USAGE } from "../pricing/tariff.ts";
import { readTimestampMs } from "../time/timestamp.ts";
import { alignSeries } from "./alignment.ts";
import type { ReceivedMessage } from "./charger-message.ts";
import { fromMillionths, MILLION } from "./decimal.ts";
import { calledOff, doubtsAtStop } from "./doubts.ts";
import { splitTime } from "./durations.ts";
import { readEndsAsKwh } from "./ends-in-kwh.ts";
import { provenEnergy, sampleIntervalSeconds } from "./energy.ts";
import { type Sifted, siftMessages } from "./loss.ts";
import { offPeakEnergyWh } from "./off-peak.ts";
import { compareWithPower, presentPowerW, reportedPower } from "./power.ts";
import { stoppedAtMs } from "./power-cut.ts";
import type { Run } from "./runs.ts";
import { type Measurement, nearestToOutlet, readMeasurements } from "./samples.ts";
import { selectSeries } from "./series.ts";
import { findLostTimes, findSpans } from "./spans.ts";
import { belongsToTransaction, buildTimeline, type Timeline } from "./timeline.ts";
import type { Metered, MeteringContext } from "./types.ts";

/**
 * What a session's messages prove: the running figures while it lasts, and the bill or the proposal once it has ended.
 * @param messages In order of receipt. They may repeat, be out of order and go on after the stop.
 */
export function meter(messages: readonly ReceivedMessage[], context: MeteringContext): Metered {
  const { ratedPowerW, tariff, pauses = [] } = context;
  const { timeline, measurements, loss, goneAtMs = Infinity } = gatherEvidence(messages, context);
  const stated = selectSeries(timeline, measurements);
  const inKwh = readEndsAsKwh(stated, nearestToOutlet(measurements, "power"), ratedPowerW);
  const series = inKwh?.series ?? stated;
  const reports = reportedPower(measurements, ratedPowerW);
  const runs = alignSeries(series, reports, context);

  const fromMs = timeline.startedAtMs;
  const { stop } = timeline;
  const endMs = stop ? stoppedAtMs(stop, timeline, runs, ratedPowerW) : lastEvidenceMs(timeline, runs);
  const toMs = Math.max(fromMs, Math.min(endMs, goneAtMs));
  const lastReceiptMs = timeline.messages.reduce((latest, { message }) => Math.max(latest, message.receivedAtMs), 0);
  const elapsedMs = (stop?.message.receivedAtMs ?? lastReceiptMs) - context.authorizedAtMs;
  const proven = provenEnergy(runs, { fromMs, toMs, elapsedMs }, ratedPowerW);
  const { energyWh, readings, doubts } = compareWithPower(proven, reports);
  const spans = findSpans(timeline.messages, { fromMs, toMs }, context);
  const lostTimes = findLostTimes(timeline.messages, context);
  const durations = splitTime(spans, readings, lostTimes, context);
  const { chargingSeconds, idleSeconds, activity } = durations;

  if (inKwh) doubts.push(inKwh.doubt);
  if (stop) doubts.push(...doubtsAtStop({ timeline, stop, series, readings, spans, durations }, context));
  const isCalledOff = (durations.servedFromMs ?? 0) > (context.calledOffAtMs ?? Infinity);
  const usage = { energyWh, offPeakWh: offPeakEnergyWh(readings, tariff, pauses), chargingSeconds, idleSeconds };

  const latest = runs.flat().at(-1);
  // None of the energy of a charge that was called off is the session's.
  const points = isCalledOff ? [] : runs.flat();
  return {
    usage: isCalledOff ? NO_USAGE : usage,
    exactUsage: isCalledOff ? NO_USAGE : { ...usage, ...durations.exact },
    ended: stop !== undefined,
    doubts: isCalledOff ? calledOff(energyWh) : doubts,
    startedAtMs: fromMs,
    startStampedAtMs: readTimestampMs(timeline.start?.message.timestamp, context.timeZone),
    lastEvidenceAtMs: toMs,
    lastReadAtMs: readings.at(-1)?.atMs ?? fromMs,
    activity,
    powerW: activity === "charging" ? presentPowerW(readings, reports, ratedPowerW) : 0,
    sampleIntervalSeconds: sampleIntervalSeconds(readings),
    stateOfChargePercent: stateOfChargePercent(measurements),
    openingRegisterWh: series.opening && Number(series.opening.millionths / MILLION),
    latestRegisterWh: latest && Number(latest.microWh / MILLION),
    readings: isCalledOff ? [] : readings,
    registersWh: points.map(({ microWh }) => Number(microWh / MILLION)),
    sources: points.map(({ source }) => source),
    spans,
    lostTimes,
    loss: stop ? undefined : loss,
  };
}

/** The session's own messages, timed, and what they measure. */
function gatherEvidence(
  received: readonly ReceivedMessage[],
  context: MeteringContext,
): { timeline: Timeline; measurements: Measurement[] } & Omit<Sifted, "messages"> {
  const whole = buildTimeline(received, context);
  const all = readMeasurements(whole.messages, context);
  const { messages, loss, goneAtMs } = siftMessages(whole, all, context.timeZone);
  if (messages === whole.messages) return { timeline: whole, measurements: all };

  const kept = new Set(messages);
  const stop = messages.find(({ message }) => message.kind === "stop");
  return {
    timeline: { ...whole, messages, stop },
    measurements: all.filter(({ source }) => kept.has(source)),
    loss,
    goneAtMs,
  };
}

/** The last moment at which the charger showed that the session was alive. An idle connector does not show that. */
function lastEvidenceMs({ messages }: Timeline, runs: readonly Run[]): number {
  const statements = messages.filter(
    ({ message }) => belongsToTransaction(message) || !["idle", "vacant", undefined].includes(message.activity),
  );
  const risen = runs.flat().filter((point, index, all) => point.microWh > (all[index - 1] ?? point).microWh);
  return [...statements, ...risen].reduce((latestMs, { atMs }) => Math.max(latestMs, atMs), 0);
}

function stateOfChargePercent(measurements: readonly Measurement[]): number | undefined {
  return nearestToOutlet(measurements, "stateOfCharge")
    .sort((a, b) => a.atMs - b.atMs)
    .map(({ millionths }) => fromMillionths(millionths))
    .findLast((percent) => percent <= 100);
}
