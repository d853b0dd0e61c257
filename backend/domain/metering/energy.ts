import { fromMillionths, MILLION } from "./decimal.ts";
import type { Point, Run } from "./runs.ts";
import { deliverableWh, REGISTER_ROUNDING_WH } from "./tolerances.ts";
import type { Doubt, Reading } from "./types.ts";

export interface Energy {
  energyWh: number;
  readings: Reading[];
  doubts: Doubt[];
}

/** When the session can have drawn energy. */
export interface Bounds {
  fromMs: number;
  toMs: number;
  /** From the authorisation to the last receipt: the least time that the contract will see. */
  elapsedMs: number;
}

/** The energy that the runs prove: each one's last register minus its first, and nothing for the gaps between. */
export function provenEnergy(runs: readonly Run[], bounds: Bounds, ratedPowerW: number): Energy {
  const doubts = new Map<Doubt["code"], Doubt>();
  const note = (doubt: Doubt): unknown => doubts.has(doubt.code) || doubts.set(doubt.code, doubt);
  const readings: Reading[] = [];
  let provenMicroWh = 0n;
  let previous: Point | undefined;
  for (const run of runs) {
    const [first] = run;
    const last = run.at(-1) ?? first;
    if (previous) note(describeBreak(previous, first, ratedPowerW));
    if (last.role === "closing" && fromMillionths(first.microWh - last.microWh) > REGISTER_ROUNDING_WH) {
      note(describeBreak(first, last, ratedPowerW));
    }
    const riseMicroWh = last.microWh > first.microWh ? last.microWh - first.microWh : 0n;
    for (const { atMs, microWh } of run) {
      const soFarMicroWh = microWh - first.microWh < riseMicroWh ? microWh - first.microWh : riseMicroWh;
      const latest = readings.at(-1) ?? { atMs: bounds.fromMs, energyWh: 0 };
      readings.push({
        atMs: Math.max(latest.atMs, Math.min(atMs, bounds.toMs)),
        energyWh: Math.max(latest.energyWh, Number((provenMicroWh + soFarMicroWh) / MILLION)),
      });
    }
    provenMicroWh += riseMicroWh;
    previous = last;
  }

  const energyWh = Number(provenMicroWh / MILLION);
  const spanMs = Math.min(bounds.elapsedMs, (previous?.latestMs ?? 0) - (runs[0]?.[0].earliestMs ?? 0));
  const limitWh = Math.floor(deliverableWh(ratedPowerW, spanMs));
  if (energyWh <= limitWh) return { energyWh, readings, doubts: [...doubts.values()] };
  note(beyondRatedPower(`The register rose by ${energyWh} Wh`, spanMs, ratedPowerW));
  return reduceTo({ energyWh, readings, doubts: [...doubts.values()] }, limitWh);
}

/** The same curve, scaled down to end at `energyWh`. */
export function reduceTo(energy: Energy, energyWh: number): Energy {
  const readings = energy.readings.map((reading) => ({
    ...reading,
    energyWh: Math.round((reading.energyWh * energyWh) / energy.energyWh),
  }));
  return { energyWh, readings, doubts: energy.doubts };
}

function describeBreak(from: Point, to: Point, ratedPowerW: number): Doubt {
  const change = `from ${from.microWh / MILLION} Wh to ${to.microWh / MILLION} Wh`;
  if (to.microWh < from.microWh) return { code: "registerFell", detail: `The register fell ${change}.` };
  return beyondRatedPower(`The register jumped ${change}`, to.latestMs - from.earliestMs, ratedPowerW);
}

function beyondRatedPower(finding: string, spanMs: number, ratedPowerW: number): Doubt {
  const seconds = Math.max(0, Math.round(spanMs / 1000));
  return {
    code: "jumpBeyondRatedPower",
    detail: `${finding} in ${seconds} s, more than the station's ${ratedPowerW} W can deliver.`,
  };
}

/** The gap between the latest readings. */
export function sampleIntervalSeconds(readings: readonly Reading[]): number | undefined {
  const last = readings.at(-1);
  const previous = last && readings.findLast(({ atMs }) => atMs <= last.atMs - 1000);
  return last && previous && Math.round((last.atMs - previous.atMs) / 1000);
}

/** The median gap between moments that are in order, or 0 if they are too few to show one. */
export function usualGapMs(timesMs: readonly number[]): number {
  return medianGapMs(timesMs.map((atMs, index) => atMs - (timesMs[index - 1] ?? atMs)));
}

/** The same from the gaps. Moments less than a second apart count as one. */
export function medianGapMs(allMs: readonly number[]): number {
  const gapsMs = allMs.filter((gapMs) => gapMs >= 1000);
  return gapsMs.length < 2 ? 0 : (gapsMs.sort((a, b) => a - b)[(gapsMs.length - 1) >> 1] ?? 0);
}
