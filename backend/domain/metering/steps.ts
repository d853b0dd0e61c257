import { medianGapMs } from "./energy.ts";
import { CLOCK_TOLERANCE_MS } from "./tolerances.ts";
import type { Pause, Reading, Span } from "./types.ts";

/** The time between two readings. */
export interface Step {
  fromMs: number;
  toMs: number;
  riseWh: number;
  /** The higher of the powers that were reported at its ends. */
  reportedW: number;
  /** The lower of those two. Where a change of status may be lost, power at one end alone shows no length of time. */
  steadyW: number;
  spans: Span[];
}

/** The gap that is taken as usual while there are too few readings to show one. */
const UNKNOWN_GAP_MS = 180_000;

/** The last step runs from the last reading to the end, and may have no length. */
export function stepsOf(spans: readonly Span[], readings: readonly Reading[]): Step[] {
  const steps: Step[] = [];
  let from: Reading = { atMs: spans[0]?.fromMs ?? 0, energyWh: 0 };
  let firstSpan = 0;
  const addStep = (to: Reading): void => {
    const [fromMs, toMs] = [from.atMs, Math.max(from.atMs, to.atMs)];
    while ((spans[firstSpan]?.toMs ?? Infinity) <= fromMs) firstSpan++;
    const within: Span[] = [];
    for (let index = firstSpan, span = spans[index]; span && span.fromMs < toMs; span = spans[++index]) {
      const part = { fromMs: Math.max(span.fromMs, fromMs), toMs: Math.min(span.toMs, toMs), state: span.state };
      if (part.toMs > part.fromMs) within.push(part);
    }
    const reportedW = Math.max(from.powerW ?? 0, to.powerW ?? 0);
    const steadyW = Math.min(from.powerW ?? reportedW, to.powerW ?? reportedW);
    steps.push({ fromMs, toMs, riseWh: to.energyWh - from.energyWh, reportedW, steadyW, spans: within });
    from = { ...to, atMs: toMs };
  };

  for (const [index, reading] of readings.entries()) {
    // Readings of one moment count as one, so that a rise belongs to the time in which it can have come about.
    const isFollowedAtOnce = (readings[index + 1]?.atMs ?? Infinity) - reading.atMs < 1000;
    if (reading.atMs - from.atMs < 1000 && reading.energyWh === from.energyWh) from = { ...reading, atMs: from.atMs };
    else if (!isFollowedAtOnce) addStep(reading);
  }
  addStep({ atMs: spans.at(-1)?.toMs ?? 0, energyWh: from.energyWh });
  return steps;
}

/**
 * Makes the test of whether a step is so long that readings are missing in it.
 * @param lostTimes When messages are known to be lost. A gap in such a time says nothing of the usual one.
 */
export function detectMissingReadings(
  readings: readonly Reading[],
  lostTimes: readonly Pause[],
): (step: Pause) => boolean {
  const isInLostTime = (gap: Pause): boolean =>
    lostTimes.some(({ fromMs, toMs }) => fromMs < gap.toMs && toMs > gap.fromMs);
  // The last reading is usually that of the stop, which comes at any time.
  const gaps = readings.slice(1, -1).map(({ atMs }, index) => ({ fromMs: readings[index]?.atMs ?? atMs, toMs: atMs }));
  const usualMs = medianGapMs(gaps.filter((gap) => !isInLostTime(gap)).map(({ fromMs, toMs }) => toMs - fromMs));
  return (step) => {
    const expectedMs = usualMs || (isInLostTime(step) ? 0 : UNKNOWN_GAP_MS);
    return step.toMs - step.fromMs > 1.5 * expectedMs + CLOCK_TOLERANCE_MS;
  };
}

export function timeInMs({ spans }: Step, states: readonly Span["state"][]): number {
  return spans.reduce((sumMs, { state, fromMs, toMs }) => sumMs + (states.includes(state) ? toMs - fromMs : 0), 0);
}
