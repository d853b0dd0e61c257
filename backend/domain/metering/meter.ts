import { readTimestampMs } from "../time/timestamp.ts";
import { alignSeries } from "./alignment.ts";
import type { ReceivedMessage } from "./charger-message.ts";
import { fromMillionths, MILLION } from "./decimal.ts";
import { type Durations, splitTime } from "./durations.ts";
import { provenEnergy } from "./energy.ts";
import { offPeakEnergyWh } from "./off-peak.ts";
import { compareWithPower, presentPowerW, reportedPower } from "./power.ts";
import { stoppedAtMs } from "./power-cut.ts";
import type { Run } from "./runs.ts";
import { type Measurement, nearestToOutlet, readMeasurements } from "./samples.ts";
import { type Series, selectSeries } from "./series.ts";
import { tallyOf } from "./tally.ts";
import { belongsToTransaction, buildTimeline, type Timeline } from "./timeline.ts";
import type { Doubt, Metered, MeteringContext, Reading } from "./types.ts";

/** A charge this short is not worth an operator's time, even if its meter gave no readings. */
const NEGLIGIBLE_SECONDS = 60;

/**
 * What a session's messages prove: the running figures while it lasts, and the bill or the proposal once it has ended.
 * @param messages In order of receipt. They may repeat, be out of order and go on after the stop.
 */
export function meter(messages: readonly ReceivedMessage[], context: MeteringContext): Metered {
  const { ratedPowerW } = context;
  const timeline = buildTimeline(messages, context);
  const measurements = readMeasurements(timeline.messages, context);
  const series = selectSeries(timeline, measurements);
  const reports = reportedPower(measurements, ratedPowerW);
  const runs = alignSeries(series, reports, context);

  const fromMs = timeline.startedAtMs;
  const { stop } = timeline;
  const toMs = Math.max(fromMs, stop ? stoppedAtMs(stop, timeline, runs, ratedPowerW) : lastEvidenceMs(timeline, runs));
  const lastReceiptMs = timeline.messages.reduce((latest, { message }) => Math.max(latest, message.receivedAtMs), 0);
  const elapsedMs = (stop?.message.receivedAtMs ?? lastReceiptMs) - context.authorizedAtMs;
  const proven = provenEnergy(runs, { fromMs, toMs, elapsedMs }, ratedPowerW);
  const { energyWh, readings, doubts } = compareWithPower(proven, reports);
  const durations = splitTime(timeline.messages, readings, { fromMs, toMs, ratedPowerW, pauses: context.pauses });
  const { chargingSeconds, idleSeconds, activity } = durations;

  const latest = runs.at(-1)?.at(-1);
  const metered: Metered = {
    usage: {
      energyWh,
      offPeakWh: offPeakEnergyWh(readings, context.tariff, context.pauses),
      chargingSeconds,
      idleSeconds,
    },
    ended: stop !== undefined,
    doubts: stop ? [...doubts, ...missingRegister(series, readings, durations, stop.atMs, context)] : doubts,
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
    readings,
    registersWh: runs.flat().map(({ microWh }) => Number(microWh / MILLION)),
  };
  return { ...metered, tally: tallyOf({ timeline, measurements, series, reports, runs, durations }, metered, context) };
}

/** The last moment at which the charger showed that the session was alive. An idle connector does not show that. */
function lastEvidenceMs({ messages }: Timeline, runs: readonly Run[]): number {
  const statements = messages.filter(
    ({ message }) => belongsToTransaction(message) || (message.activity ?? "idle") !== "idle",
  );
  const risen = runs.flat().filter((point, index, all) => point.microWh > (all[index - 1] ?? point).microWh);
  return [...statements, ...risen].reduce((latestMs, { atMs }) => Math.max(latestMs, atMs), 0);
}

/** The last sample stands in for a missing closing register, if it is recent or the charging was over by then. */
function missingRegister(
  series: Series,
  readings: readonly Reading[],
  { chargingSeconds, activity }: Durations,
  stopAtMs: number,
  { tariff }: MeteringContext,
): Doubt[] {
  if (chargingSeconds <= NEGLIGIBLE_SECONDS || tariff.perKwh + tariff.offPeakPerKwh === 0n) return [];
  const last = readings.at(-1);
  if (!last || readings.length < 2) {
    return [
      {
        code: "missingRegister",
        detail: `${chargingSeconds} s of charging came with fewer than two register readings.`,
      },
    ];
  }
  const unreadSeconds = Math.floor((stopAtMs - last.atMs) / 1000);
  const isRecent = unreadSeconds <= 2 * (sampleIntervalSeconds(readings) ?? 0) + NEGLIGIBLE_SECONDS;
  if (series.closing || isRecent || activity !== "charging") return [];
  return [
    { code: "missingRegister", detail: `The stop has no register, and the last reading is ${unreadSeconds} s older.` },
  ];
}

function sampleIntervalSeconds(readings: readonly Reading[]): number | undefined {
  const last = readings.at(-1);
  const previous = last && readings.findLast(({ atMs }) => atMs <= last.atMs - 1000);
  return last && previous && Math.round((last.atMs - previous.atMs) / 1000);
}

function stateOfChargePercent(measurements: readonly Measurement[]): number | undefined {
  return nearestToOutlet(measurements, "stateOfCharge")
    .sort((a, b) => a.atMs - b.atMs)
    .map(({ millionths }) => fromMillionths(millionths))
    .findLast((percent) => percent <= 100);
}
