import { price } from "../pricing/price.ts";
import type { Tariff, Usage } from "../pricing/tariff.ts";
import { DAY_MS } from "../time/units.ts";
import { unpaused } from "./off-peak.ts";
import { energyAtPowerWh } from "./tolerances.ts";
import type { Running } from "./types.ts";

export interface CutOffInput {
  metered: Running;
  tariff: Tariff;
  ratedPowerW: number;
  /** All that the session may cost, in base units. */
  budget: bigint;
  nowMs: number;
}

/** The time for a stop to reach the charger and for the current to end. */
export const REACTION_MS = 20_000;
/** The sampling interval that chargers are asked for. */
export const BLIND_SECONDS = 60;
/** No session lives longer. */
const HORIZON_MS = 7 * DAY_MS;

/**
 * When to tell the charger to stop so that the budget is not overrun: at once if that is not after `nowMs`,
 * and never, on present knowledge, if it is undefined.
 */
export function planCutOff(input: CutOffInput): { stopAtMs: number | undefined } {
  const { metered, ratedPowerW, nowMs } = input;
  if (metered.ended) return { stopAtMs: undefined };
  const powerW = metered.powerW ?? 0;
  const blind = inputAtUnknownPower(input);
  const runsOutAtMs = blind ? budgetRunsOutAtMs(blind, ratedPowerW) : budgetRunsOutAtMs(input, powerW);
  if (runsOutAtMs === undefined) return { stopAtMs: undefined };

  // If no sample is due before then, none can warn of a rise in power, so the last stretch allows for the rated power.
  const isLastStretch = powerW > 0 && runsOutAtMs - REACTION_MS <= nextSampleAtMs(metered);
  const atWorstMs = (isLastStretch ? budgetRunsOutAtMs(input, ratedPowerW) : undefined) ?? runsOutAtMs;
  return { stopAtMs: Math.max(nowMs, Math.min(runsOutAtMs, atWorstMs) - REACTION_MS) };
}

/** True only if `planCutOff` would not stop before then. It prices one moment, where planning prices some thirty. */
export function lastsUntil(input: CutOffInput, atMs: number): boolean {
  const { metered, tariff, budget } = input;
  if (atMs <= nextSampleAtMs(metered) || inputAtUnknownPower(input)) return false;
  const seconds = Math.ceil((atMs + REACTION_MS - metered.lastEvidenceAtMs) / 1000);
  return price(tariff, project(metered, tariff, metered.powerW ?? 0, seconds)) <= budget;
}

/**
 * The input to plan by when the power is unknown and the money could run out before the first sample.
 * Otherwise a prepayment of next to nothing would buy a minute at full power, again and again.
 */
function inputAtUnknownPower(input: CutOffInput): CutOffInput | undefined {
  const { metered, tariff, ratedPowerW, budget } = input;
  if (metered.activity !== "charging" || metered.powerW) return undefined;
  const unread = { ...metered, lastReadAtMs: metered.lastEvidenceAtMs };
  const isCovered = price(tariff, project(unread, tariff, ratedPowerW, BLIND_SECONDS)) <= budget;
  return isCovered ? undefined : { ...input, metered: unread };
}

function nextSampleAtMs({ lastReadAtMs, sampleIntervalSeconds = 0 }: Running): number {
  return lastReadAtMs + sampleIntervalSeconds * 1000;
}

/** The last second that the budget covers. The price only grows with time, so it is found by halving. */
export function budgetRunsOutAtMs({ metered, tariff, budget }: CutOffInput, powerW: number): number | undefined {
  const isCovered = (seconds: number): boolean => price(tariff, project(metered, tariff, powerW, seconds)) <= budget;
  let covered = 0;
  let uncovered = 1;
  // Doubling first keeps the usual case from walking through a week of off-peak windows.
  for (; isCovered(uncovered); uncovered *= 2) {
    if (uncovered * 1000 > HORIZON_MS) return undefined;
    covered = uncovered;
  }
  while (uncovered - covered > 1) {
    const middle = Math.floor((covered + uncovered) / 2);
    if (isCovered(middle)) covered = middle;
    else uncovered = middle;
  }
  return metered.lastEvidenceAtMs + covered * 1000;
}

/** The usage some seconds after the last evidence, if nothing changes. */
export function project(metered: Running, tariff: Tariff, powerW: number, seconds: number): Usage {
  const { usage, activity, pauses = [] } = metered;
  const toMs = metered.lastEvidenceAtMs + seconds * 1000;
  const flowing = unpaused(tariff, pauses, metered.lastReadAtMs, toMs);
  const addedWh = Math.ceil(energyAtPowerWh(powerW, flowing.lengthMs));
  const billedSeconds =
    pauses.length === 0 ? seconds : Math.ceil(unpaused(tariff, pauses, metered.lastEvidenceAtMs, toMs).lengthMs / 1000);
  const hasBegun = usage.energyWh > 0 || usage.chargingSeconds > 0;
  const isIdle = activity === "pausedByVehicle" || (activity === "idle" && hasBegun);
  return {
    energyWh: usage.energyWh + addedWh,
    offPeakWh: usage.offPeakWh + Math.floor(addedWh * flowing.offPeakShare),
    chargingSeconds: usage.chargingSeconds + (activity === "charging" ? billedSeconds : 0),
    idleSeconds: usage.idleSeconds + (isIdle ? billedSeconds : 0),
  };
}
