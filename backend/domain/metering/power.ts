import { fromMillionths } from "./decimal.ts";
import { type Energy, reduceTo } from "./energy.ts";
import { type Measurement, nearestToOutlet } from "./samples.ts";
import { energyAtPowerWh } from "./tolerances.ts";
import type { Reading } from "./types.ts";

export interface PowerReport {
  atMs: number;
  powerW: number;
}

/** What the reported power amounts to, and how far the register rose in the spans with a report at both ends. */
type PowerSums = Record<"leastWh" | "mostWh" | "meanWh" | "registerWh", number>;

/** Above 3, because some chargers report one phase's power as the whole. */
const CONTRADICTION_FACTOR = 4;
/** Differences that are too small to count. A register that moves in whole kWh can run ahead by that much. */
const NEGLIGIBLE = { excessWh: 1000, shortfallWh: 250 };
/** A report with no second one to bracket a span says little: it counts for this share, and for this long. */
const LONE_REPORT = { share: 0.2, spanMs: 1_800_000 };
/** Power derived over less time than this is mostly the register's rounding. */
export const SHORTEST_DERIVATION_MS = 30_000;

/** The believable reports of power, in order of time. None if they are all a stub's zero or kW labelled as W. */
export function reportedPower(measurements: readonly Measurement[], ratedPowerW: number): PowerReport[] {
  const ceilingW = ratedPowerW * 1.2;
  const reports = nearestToOutlet(measurements, "power")
    .map(({ atMs, millionths }) => ({ atMs, powerW: fromMillionths(millionths) }))
    .filter(({ powerW }) => powerW <= ceilingW);
  return reports.some(({ powerW }) => powerW > ceilingW / 1000) ? reports.sort((a, b) => a.atMs - b.atMs) : [];
}

/** Adds the reported power to the readings, and a doubt if the two cannot both be true. The lower one is proposed. */
export function compareWithPower(energy: Energy, reports: readonly PowerReport[]): Energy {
  if (reports.length === 0) return energy;
  // Whole seconds, since a charger may stamp the values of one sampling a moment apart.
  const powerBySecond = new Map(reports.map(({ atMs, powerW }) => [Math.floor(atMs / 1000), powerW]));
  const readings = energy.readings.map((reading) => {
    const powerW = powerBySecond.get(Math.floor(reading.atMs / 1000));
    return powerW === undefined ? reading : { ...reading, powerW };
  });

  const sums = integrate(readings);
  const { leastWh, meanWh, registerWh } = sums;
  const contradiction = findContradiction(sums, energy.energyWh);
  const contradicted = (meteredWh: number, expectedWh: number): Energy => {
    const detail = `The register rose by ${meteredWh} Wh where the reported power amounts to ${Math.round(expectedWh)} Wh.`;
    return { ...energy, readings, doubts: [...energy.doubts, { code: "contradictsPower", detail }] };
  };
  if (contradiction === "excess") {
    return reduceTo(contradicted(registerWh, meanWh), Math.floor((energy.energyWh * meanWh) / registerWh));
  }
  if (energy.doubts.length === 0 && contradiction === "shortfall") return contradicted(energy.energyWh, leastWh);
  return { ...energy, readings };
}

/** Whether the register rose by far more or far less than the reported power amounts to. */
function findContradiction(sums: PowerSums, energyWh: number): "excess" | "shortfall" | undefined {
  const { leastWh, mostWh, registerWh } = sums;
  if (mostWh > 0 && registerWh > mostWh * CONTRADICTION_FACTOR + NEGLIGIBLE.excessWh) return "excess";
  return leastWh > energyWh * CONTRADICTION_FACTOR + NEGLIGIBLE.shortfallWh ? "shortfall" : undefined;
}

/** The latest report, unless the register has been read since. */
export function presentPowerW(
  readings: readonly Reading[],
  reports: readonly PowerReport[],
  ratedPowerW: number,
): number | undefined {
  const [last, report] = [readings.at(-1), reports.at(-1)];
  if (report && report.atMs >= (last?.atMs ?? 0) - SHORTEST_DERIVATION_MS) return Math.round(report.powerW);
  const earlier = last && readings.findLast(({ atMs }) => atMs <= last.atMs - SHORTEST_DERIVATION_MS);
  if (!last || !earlier) return undefined;
  return Math.min(
    ratedPowerW,
    Math.round(((last.energyWh - earlier.energyWh) * 3_600_000) / (last.atMs - earlier.atMs)),
  );
}

function integrate(readings: readonly Reading[]): PowerSums {
  const sums = { leastWh: 0, mostWh: 0, meanWh: 0, registerWh: 0 };
  for (const [index, to] of readings.entries()) {
    const from = readings[index - 1];
    if (!from) continue;
    const spanMs = to.atMs - from.atMs;
    if (from.powerW === undefined || to.powerW === undefined) {
      // A lone report covers no more than the span on its other side: the power may only just have begun.
      const [report, beyond] = from.powerW === undefined ? [to, readings[index + 1]] : [from, readings[index - 2]];
      const coveredMs = Math.min(spanMs, Math.abs(report.atMs - (beyond ?? report).atMs), LONE_REPORT.spanMs);
      sums.leastWh += LONE_REPORT.share * energyAtPowerWh(report.powerW ?? 0, coveredMs);
    } else addSpan(sums, from, to);
  }
  return sums;
}

/** Adds a span with a report at both ends. */
function addSpan(sums: PowerSums, from: Reading, to: Reading): void {
  const [fromW, toW, spanMs] = [from.powerW ?? 0, to.powerW ?? 0, to.atMs - from.atMs];
  sums.leastWh += energyAtPowerWh(Math.min(fromW, toW), spanMs);
  // Next to a report of no power, a whole charge can have begun or ended unseen.
  if (Math.min(fromW, toW) < 100 || spanMs === 0) return;
  sums.mostWh += energyAtPowerWh(Math.max(fromW, toW), spanMs);
  sums.meanWh += energyAtPowerWh((fromW + toW) / 2, spanMs);
  sums.registerWh += to.energyWh - from.energyWh;
}
