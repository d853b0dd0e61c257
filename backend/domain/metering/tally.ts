import type { Durations } from "./durations.ts";
import { offPeakSumWh } from "./off-peak.ts";
import { integrate, type PowerReport, SHORTEST_DERIVATION_MS } from "./power.ts";
import type { Run } from "./runs.ts";
import { type Measurement, nearestToOutlet } from "./samples.ts";
import type { Series } from "./series.ts";
import { type Timeline, timestampOf } from "./timeline.ts";
import type { Metered, MeteringContext, Reading, Tally } from "./types.ts";

/** The stages of `meter`. */
export interface Stages {
  timeline: Timeline;
  measurements: readonly Measurement[];
  series: Series;
  reports: readonly PowerReport[];
  runs: readonly Run[];
  durations: Durations;
}

/** Two messages with the same layout measure the same things at the same places. */
export function layoutOf(measurements: readonly Measurement[]): string {
  return measurements.map(({ quantity, remoteness, phases }) => `${quantity[0]}${remoteness}${phases}`).join("");
}

/** The tally of a running session whose messages needed no interpreting, and whose last is its newest reading. */
export function tallyOf(stages: Stages, metered: Metered, { tariff, pauses }: MeteringContext): Tally | undefined {
  const { timeline, measurements, series, reports, runs, durations } = stages;
  const { readings } = metered;
  const [run] = runs;
  const [latest, last, source] = [run?.at(-1), readings.at(-1), timeline.messages.at(-1)];
  if (!run || !latest || !last || !source || metered.ended) return undefined;
  if (metered.doubts.length > 0 || metered.usage.energyWh === 0 || !isPlain(series, runs)) return undefined;

  const { atMs, message } = source;
  const { sequenceNumber } = message;
  const isNewest =
    series.samples.at(-1)?.source === source &&
    message.transactionId !== undefined &&
    [latest.atMs, last.atMs, metered.lastEvidenceAtMs].every((each) => each === atMs) &&
    measurements.every((each) => each.atMs <= atMs) &&
    timeline.messages.every(
      (each) =>
        each.atMs <= atMs &&
        (each.believed || timestampOf(each.message) === undefined) &&
        (each.message.sequenceNumber ?? 0) <= (sequenceNumber ?? 0),
    );
  // The weight of a report that has none beside it depends on the reading after it.
  const isBracketed = reports.length === 0 || readings.slice(-2).every(({ powerW }) => powerW !== undefined);
  if (!isNewest || !isBracketed) return undefined;

  const own = measurements.filter((each) => each.source === source);
  const placesOf = (chosen: Measurement[]): number[] =>
    own.flatMap((each, place) => (chosen.includes(each) ? place : []));
  const energy = placesOf(series.samples);
  const power = placesOf(nearestToOutlet(measurements, "power"));
  const stateOfCharge = placesOf(nearestToOutlet(measurements, "stateOfCharge"));
  // The series leaves out repeats and opening readings, whose places a next message could fill with others.
  if (energy.length !== 1 || nearestToOutlet(own, "energy").length !== 1) return undefined;
  if (power.length > 1 || stateOfCharge.length > 1) return undefined;

  return {
    opening: { microWh: String(run[0].microWh), earliestMs: run[0].earliestMs, atMs: run[0].atMs },
    latest: { microWh: String(latest.microWh), earliestMs: latest.earliestMs },
    recent: recentOf(readings),
    layout: layoutOf(own),
    places: { energy: energy[0] ?? -1, power: power[0] ?? -1, stateOfCharge: stateOfCharge[0] ?? -1 },
    sequenceNumber,
    stated: durations.stated,
    chargingMs: durations.chargingMs,
    idleMs: durations.idleMs,
    offPeakWh: offPeakSumWh(readings, tariff, pauses),
    powerSums: reports.length > 0 ? integrate(readings) : undefined,
    stateOfChargePercent: metered.stateOfChargePercent,
  };
}

/** The readings from which power may be derived once another has been added, at least a second later. */
export function recentOf(readings: readonly Reading[]): Reading[] {
  const sinceMs = (readings.at(-1)?.atMs ?? 0) - SHORTEST_DERIVATION_MS;
  const from = readings.findLastIndex(({ atMs }) => atMs <= sinceMs);
  const isPowerStated = readings.at(-1)?.powerW !== undefined;
  return readings.slice(isPowerStated ? -1 : Math.max(0, from));
}

/** Every sample is taken as it stands, and none is below the one before. */
function isPlain({ samples, clockIsReliable }: Series, [run, ...more]: readonly Run[]): boolean {
  if (!run || more.length > 0 || !clockIsReliable || run.length !== samples.length + 1) return false;
  return samples.every(
    ({ millionths }, index) => millionths === run[index + 1]?.microWh && millionths >= (run[index]?.microWh ?? 0n),
  );
}
