import type { Activity } from "./charger-message.ts";
import { findStepsBetweenTicks } from "./coarse-register.ts";
import { detectMissingReadings, type Step, stepsOf, timeInMs } from "./steps.ts";
import { energyAtPowerWh, REGISTER_ROUNDING_WH, STANDBY_POWER_W } from "./tolerances.ts";
import type { MeteringContext, Pause, Reading, Span } from "./types.ts";

export interface Durations {
  chargingSeconds: number;
  idleSeconds: number;
  /** The same two, before they are rounded down. */
  exact: { chargingSeconds: number; idleSeconds: number };
  /** The activity at the end. Where that is not known, the vehicle is taken to be charging. */
  activity: Activity;
  /** From when the driver was served. Where statuses are lost, only its energy shows that. Absent if they never were. */
  servedFromMs?: number;
  /** Time that was left free, though it may have been charging time: nothing shows the power in it. */
  unclearSeconds: number;
  /** Time that was left free, though it may have been idle time: its status, or its cause, was lost. */
  unclearIdleSeconds: number;
}

/** How many steps on each side of a power cut are looked at for the vehicle's power. */
const NEIGHBOURS = 2;
/** Between a reading and the status that comes with it, too little time passes to hide anything. */
const MOMENT_MS = 5000;

/**
 * Time is billed only on evidence that the driver was being served: what the charger said it was doing, and energy
 * that flowed whatever it said.
 */
export function splitTime(
  spans: readonly Span[],
  readings: readonly Reading[],
  lostTimes: readonly Pause[],
  context: MeteringContext,
): Durations {
  const { ratedPowerW, heldBackSinceMs = Infinity, forgotten } = context;
  const steps = stepsOf(spans, readings);
  const betweenTicks = findStepsBetweenTicks(steps);
  const total = { chargingMs: 0, idleMs: 0, unclearMs: 0, unclearIdleMs: 0 };
  const lacksReadings = detectMissingReadings(readings, lostTimes);
  // A queue that holds the start has lost no readings.
  const queuedUntilMs = spans[0]?.state === "unreported" && !forgotten ? spans[0].toMs : -Infinity;
  // Where readings are missing too, energy that flowed at some time does not show that it flowed throughout.
  const isBlind = (step: Step, state: Span["state"]): boolean =>
    state === "unseen" || (state === "unreported" && step.fromMs >= queuedUntilMs && lacksReadings(step));
  const isSeen = (step: Step): boolean =>
    !step.spans.some(({ state, fromMs, toMs }) => isBlind(step, state) && toMs - fromMs > MOMENT_MS);
  let servedFromMs: number | undefined;
  let hasBegun = false;
  let isStatusStale = false;
  let forgottenSinceMs = forgotten?.fromMs ?? Infinity;

  for (const [index, step] of steps.entries()) {
    const { riseWh, fromMs, toMs } = step;
    if (riseWh > 0 && fromMs >= (forgotten?.toMs ?? Infinity)) forgottenSinceMs = Infinity;
    const timeIn = (...states: Span["state"][]): number => timeInMs(step, states);
    const explainedWh =
      energyAtPowerWh(ratedPowerW * 1.05, timeIn("charging", "unknown", "unreported", "unseen")) +
      energyAtPowerWh(STANDBY_POWER_W, toMs - fromMs);
    const isStale = riseWh > explainedWh + REGISTER_ROUNDING_WH;
    const shownW = timeIn("unreported") > 0 && fromMs >= queuedUntilMs ? step.steadyW : step.reportedW;
    const isFlowing = riseWh > 0 || shownW > STANDBY_POWER_W || betweenTicks.has(step);
    if (index < steps.length - 1 || isStale) isStatusStale = isStale;

    let chargingMs = 0;
    let blindMs = 0;
    let freeUnreportedMs = 0;
    for (const span of step.spans) {
      const { state } = span;
      const lengthMs = span.toMs - span.fromMs;
      const billableMs = Math.max(0, Math.min(span.toMs, heldBackSinceMs) - span.fromMs);
      const isBelied = isStale && !endsCharge(span, step, ratedPowerW);
      const hasNoStatus = state === "unknown" || state === "unreported";
      const isCharging = !isBlind(step, state) && (isBelied || state === "charging" || (hasNoStatus && isFlowing));
      const isIdle = !isBelied && (state === "pausedByVehicle" || (state === "idle" && hasBegun));
      if (isCharging) chargingMs += lengthMs;
      if (isIdle) {
        const provenMs = Math.min(billableMs, Math.max(0, forgottenSinceMs - span.fromMs));
        total.idleMs += provenMs;
        total.unclearIdleMs += billableMs - provenMs;
      }
      if (isBlind(step, state)) blindMs += lengthMs;
      if (state === "unreported" && !isCharging) freeUnreportedMs += billableMs;
      if ((isCharging && !hidesBeginning(span)) || isIdle) servedFromMs ??= span.fromMs;
      hasBegun ||= isCharging && (riseWh > 0 || readings.length < 2);
    }

    if (blindMs > 0 && riseWh > 0) {
      // Only as much of it is billed as the energy needed.
      const powerW = powerAroundW(steps, index, isSeen);
      const neededMs = (riseWh * 3_600_000) / Math.min(powerW || ratedPowerW, ratedPowerW);
      const billedMs = Math.min(blindMs, Math.max(0, Math.round(neededMs) - chargingMs));
      // A power cut explains the rest. Where only messages were lost, the vehicle may have charged more slowly.
      total.unclearMs += Math.max(0, blindMs - billedMs - (powerW > 0 ? timeIn("unseen") : 0));
      chargingMs += billedMs;
      freeUnreportedMs -= billedMs;
      // Energy that needed still longer may have flowed in what we take for a pause.
      total.unclearMs += Math.max(0, Math.min(neededMs - chargingMs, timeIn("pausedByCharger")));
    }
    if (readings.length < 2) total.unclearMs += timeIn("unknown", "unreported");
    if (hasBegun || riseWh > 0) total.unclearIdleMs += Math.max(0, freeUnreportedMs);
    const latestBeginningMs = (untilMs: number): number =>
      Math.max(fromMs, untilMs - (riseWh * 3_600_000) / ratedPowerW);
    if (riseWh > 0) servedFromMs ??= latestBeginningMs(step.spans.findLast(hidesBeginning)?.toMs ?? fromMs);
    // A status that the energy belies does not show when the charge began.
    if (isStale) servedFromMs = Math.min(servedFromMs ?? Infinity, latestBeginningMs(toMs));
    hasBegun ||= riseWh > 0;
    total.chargingMs += chargingMs;
  }

  const last = spans.at(-1);
  const isOverruled = isStatusStale && last !== undefined && last.fromMs < (readings.at(-1)?.atMs ?? 0);
  const state = isOverruled ? "charging" : (last?.state ?? "unknown");
  return {
    chargingSeconds: Math.floor(total.chargingMs / 1000),
    idleSeconds: Math.floor(total.idleMs / 1000),
    exact: { chargingSeconds: total.chargingMs / 1000, idleSeconds: total.idleMs / 1000 },
    activity: state === "unknown" || state === "unreported" || state === "unseen" ? "charging" : state,
    servedFromMs: servedFromMs === undefined ? undefined : Math.min(servedFromMs, statedChargingMs(spans, readings)),
    unclearSeconds: Math.floor(total.unclearMs / 1000),
    unclearIdleSeconds: Math.floor(total.unclearIdleMs / 1000),
  };
}

/** Energy that flowed in such a span may have begun at its very end: its statuses are lost, or it began with no cable. */
function hidesBeginning({ state }: Span): boolean {
  return state === "unreported" || state === "vacant";
}

/** A vehicle's pause is believed after a false status, if it came between the readings and left time for their energy. */
function endsCharge(span: Span, { spans, fromMs, riseWh }: Step, ratedPowerW: number): boolean {
  const isLastPause = span === spans.at(-1) && span.state === "pausedByVehicle";
  return isLastPause && riseWh <= energyAtPowerWh(ratedPowerW, span.fromMs - fromMs);
}

/** A status that says so is proof, even if the line broke straight after it, unless the register then stood still. */
function statedChargingMs(spans: readonly Span[], readings: readonly Reading[]): number {
  const statedMs = spans.find(({ state }) => state === "charging")?.fromMs ?? Infinity;
  return Math.max(statedMs, readings.findLast(({ energyWh }) => energyWh === 0)?.atMs ?? 0);
}

/** The highest power seen next to a step, or 0. The higher it is, the less time is billed. */
function powerAroundW(steps: readonly Step[], index: number, isSeen: (step: Step) => boolean): number {
  const around = steps.slice(Math.max(0, index - NEIGHBOURS), index + NEIGHBOURS + 1);
  const powersW = around.map((step) => {
    const flowingMs = timeInMs(step, ["charging", "unknown", "unreported"]) || step.toMs - step.fromMs;
    return Math.max(step.reportedW, isSeen(step) && flowingMs > 0 ? (step.riseWh * 3_600_000) / flowingMs : 0);
  });
  const highestW = Math.max(...powersW);
  return highestW > STANDBY_POWER_W ? highestW : 0;
}
