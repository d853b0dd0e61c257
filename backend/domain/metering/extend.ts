import { timestampMeaningsMs } from "../time/timestamp.ts";
import { KWH_SUSPICION_FACTOR } from "./alignment.ts";
import type { ReceivedMessage } from "./charger-message.ts";
import { fromMillionths, MILLION } from "./decimal.ts";
import { isStatusStale } from "./durations.ts";
import { offPeakShare } from "./off-peak.ts";
import { addSpan, findContradiction, powerCeilingW, presentPowerW, reportedPower } from "./power.ts";
import { readMeasurements } from "./samples.ts";
import { BEGIN } from "./series.ts";
import { layoutOf, recentOf } from "./tally.ts";
import { timestampOf } from "./timeline.ts";
import { CLOCK_TOLERANCE_MS, deliverableWh, energyAtPowerWh } from "./tolerances.ts";
import type { MeteringContext, Reading, Running, Tally } from "./types.ts";

/**
 * What `meter` would say with one more message, at a cost that does not grow with the session. It only takes a reading
 * that plainly follows the last, and is undefined for all else. No bill comes from it.
 */
export function extend(
  tally: Tally,
  message: ReceivedMessage,
  context: MeteringContext,
): (Running & { tally: Tally }) | undefined {
  const { ratedPowerW, tariff } = context;
  const { opening, latest, places, stated } = tally;
  const previous = tally.recent.at(-1);
  const atMs = believedAtMs(message, context);
  if (!previous || atMs === undefined || atMs < previous.atMs + 1000 || !isRoutine(message, tally)) return undefined;

  const own = readMeasurements([{ atMs, believed: true, message, arrival: 0 }], context);
  const isAlike = layoutOf(own) === tally.layout && own.every((each) => each.atMs === atMs && each.believed);
  const [register, power, stateOfCharge] = [own[places.energy], own[places.power], own[places.stateOfCharge]];
  if (!isAlike || !register || register.context === BEGIN) return undefined;

  const stepMicroWh = register.millionths - BigInt(latest.microWh);
  const riseMicroWh = register.millionths - BigInt(opening.microWh);
  const energyWh = Number(riseMicroWh / MILLION);
  const spanMs = Math.min(message.receivedAtMs - context.authorizedAtMs, atMs - opening.earliestMs);
  const isPossible =
    stepMicroWh >= 0n &&
    fromMillionths(stepMicroWh) <= deliverableWh(ratedPowerW, atMs - latest.earliestMs) &&
    energyWh <= deliverableWh(ratedPowerW, spanMs);
  const mayBeKwh =
    energyWh * KWH_SUSPICION_FACTOR <= energyAtPowerWh(powerCeilingW(ratedPowerW) + 1, atMs - opening.atMs);
  if (!isPossible || mayBeKwh) return undefined;

  const reading: Reading = { atMs, energyWh };
  const powerSums = tally.powerSums && { ...tally.powerSums };
  if (powerSums) {
    const powerW = power ? fromMillionths(power.millionths) : Infinity;
    if (powerW > powerCeilingW(ratedPowerW)) return undefined;
    reading.powerW = powerW;
    addSpan(powerSums, previous, reading);
    if (findContradiction(powerSums, energyWh)) return undefined;
  } else if (power && reportedPower([power], ratedPowerW).length > 0) return undefined;

  const stepMs = atMs - previous.atMs;
  const stepWh = energyWh - previous.energyWh;
  const activity = stated === "charging" || isStatusStale(stepWh, stepMs, 0, ratedPowerW) ? "charging" : stated;
  const chargingMs = tally.chargingMs + (activity === "charging" ? stepMs : 0);
  const idleMs = tally.idleMs + (activity === "pausedByVehicle" || activity === "idle" ? stepMs : 0);
  const offPeakWh = tally.offPeakWh + stepWh * offPeakShare(tariff, previous.atMs, atMs);
  const percent = stateOfCharge ? fromMillionths(stateOfCharge.millionths) : Infinity;
  const stateOfChargePercent = percent <= 100 ? percent : tally.stateOfChargePercent;
  const readings = [...tally.recent, reading];
  const reports = reading.powerW === undefined ? [] : [{ atMs, powerW: reading.powerW }];

  return {
    usage: {
      energyWh,
      offPeakWh: Math.round(offPeakWh),
      chargingSeconds: Math.floor(chargingMs / 1000),
      idleSeconds: Math.floor(idleMs / 1000),
    },
    ended: false,
    lastEvidenceAtMs: atMs,
    lastReadAtMs: atMs,
    activity,
    powerW: activity === "charging" ? presentPowerW(readings, reports, ratedPowerW) : 0,
    sampleIntervalSeconds: Math.round(stepMs / 1000),
    stateOfChargePercent,
    tally: {
      opening,
      latest: stepMicroWh === 0n ? latest : { microWh: String(register.millionths), earliestMs: atMs },
      recent: recentOf(readings),
      layout: tally.layout,
      places,
      sequenceNumber: message.sequenceNumber,
      stated,
      chargingMs,
      idleMs,
      offPeakWh,
      powerSums,
      stateOfChargePercent,
    },
  };
}

/** A time that can mean two moments could make a repeat look new. */
function believedAtMs(message: ReceivedMessage, { timeZone }: MeteringContext): number | undefined {
  const [atMs, other] = timestampMeaningsMs(timestampOf(message), timeZone);
  return atMs !== undefined && other === undefined && atMs <= message.receivedAtMs + CLOCK_TOLERANCE_MS
    ? atMs
    : undefined;
}

/** It names its transaction, is in sequence, and reports nothing but its samples. */
function isRoutine(message: ReceivedMessage, tally: Tally): boolean {
  return (
    message.kind === "update" &&
    message.transactionId !== undefined &&
    message.token === undefined &&
    message.remoteStartId === undefined &&
    (message.activity ?? tally.stated) === tally.stated &&
    (message.sequenceNumber ?? 0) >= (tally.sequenceNumber ?? 0)
  );
}
