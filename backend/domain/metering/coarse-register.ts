interface Step {
  fromMs: number;
  toMs: number;
  riseWh: number;
}

/** The units in which a coarse register counts. */
const RESOLUTIONS_WH = [1000, 100];
/** It takes this many ticks after a standstill to tell a coarse register from a vehicle that paused. */
const LEAST_SLOW_TICKS = 3;

/** The steps in which the register stood still only because it counts in whole or tenth kWh. */
export function findStepsBetweenTicks<Each extends Step>(steps: readonly Each[]): Set<Each> {
  const resolutionWh = RESOLUTIONS_WH.find((unitWh) => steps.every(({ riseWh }) => riseWh % unitWh === 0));
  if (!resolutionWh) return new Set();

  // Each run ends with a rise, apart from the last.
  const runs: Each[][] = [[]];
  for (const step of steps) {
    runs.at(-1)?.push(step);
    if (step.riseWh > 0) runs.push([]);
  }
  const lengthMs = (run: Each[]): number => (run.at(-1)?.toMs ?? 0) - (run[0]?.fromMs ?? 0);
  const ticks = runs.filter((run) => run.at(-1)?.riseWh === resolutionWh);
  if (ticks.filter((run) => run.length > 1).length < LEAST_SLOW_TICKS) return new Set();

  const usualMs = ticks.map(lengthMs).sort((a, b) => a - b)[ticks.length >> 1] ?? 0;
  // Readings and ticks do not keep step, so a tick may come one reading late.
  const steady = ticks.filter((run) => lengthMs(run.slice(1)) <= usualMs);
  const rest = runs.at(-1) ?? [];
  return new Set([...steady.flat(), ...(lengthMs(rest) <= usualMs ? rest : [])]);
}
