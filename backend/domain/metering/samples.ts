import type { Sample } from "./charger-message.ts";
import { readMillionths } from "./decimal.ts";
import { type Moment, momentOf, type TimedMessage, timestampOf } from "./timeline.ts";
import type { MeteringContext } from "./types.ts";

type Quantity = "energy" | "power" | "stateOfCharge";

/** One quantity at one place and moment, with its phases added up. */
export interface Measurement extends Moment {
  quantity: Quantity;
  /** Millionths of a Wh, a W or a percent. */
  millionths: bigint;
  /** Whether it was labelled kWh or kW. */
  inThousands: boolean;
  /** How many phases were added up. 0 for a total that the charger gave. */
  phases: number;
  /** 0 for the outlet, where energy is sold, and more for places that say less about it. */
  remoteness: number;
  /** In lower case. */
  context: string;
  source: TimedMessage;
}

const QUANTITIES = new Map<string, Quantity>([
  ["energy.active.import.register", "energy"],
  ["power.active.import", "power"],
  ["soc", "stateOfCharge"],
]);
const POWERS_OF_TEN: Record<Quantity, Map<string, number>> = {
  energy: new Map(Object.entries({ "": 0, wh: 0, kwh: 3 })),
  // The schemas' default unit is Wh whatever the measurand, and some chargers spell it out.
  power: new Map(Object.entries({ "": 0, w: 0, wh: 0, kw: 3 })),
  stateOfCharge: new Map(Object.entries({ "": 0, percent: 0, "%": 0, wh: 0 })),
};
const REMOTENESS = new Map(Object.entries({ cable: 1, body: 2, inlet: 3, ev: 4, upstream: 5 }));
const LINE = /^l([123])(?:-n)?$/;

/** What the messages' samples measure. Other measurands and unreadable values are left out. */
export function readMeasurements(messages: readonly TimedMessage[], context: MeteringContext): Measurement[] {
  return messages.flatMap((source) => {
    const { samples } = source.message;
    if (samples.length === 1 && samples[0] && !samples[0].phase) return readSample(samples[0], source, context) ?? [];
    const groups = new Map<string, Map<string, Measurement>>();
    for (const sample of samples) {
      const phase = lowerCase(sample.phase);
      const line = phase === "" ? "total" : LINE.exec(phase)?.[1];
      const measurement = line && readSample(sample, source, context);
      if (!measurement) continue;
      const key = `${measurement.quantity} ${measurement.remoteness} ${measurement.context} ${sample.timestamp}`;
      groups.set(key, (groups.get(key) ?? new Map()).set(line, measurement));
    }
    return [...groups.values()].map((lines) => lines.get("total") ?? [...lines.values()].reduce(addPhase));
  });
}

/** Those of a quantity that come from the place nearest to the outlet, less any sum that lacks a phase. */
export function nearestToOutlet(measurements: readonly Measurement[], quantity: Quantity): Measurement[] {
  const all = measurements.filter((measurement) => measurement.quantity === quantity);
  const nearest = all.reduce((least, { remoteness }) => Math.min(least, remoteness), Number.POSITIVE_INFINITY);
  const there = all.filter(({ remoteness }) => remoteness === nearest);
  const allPhases = there.reduce((most, { phases }) => Math.max(most, phases), 0);
  return there.filter(({ phases }) => phases === 0 || phases === allPhases);
}

/** Whether a sample is of a quantity that metering uses. */
export function isMetered(sample: Sample): boolean {
  return quantityOf(sample) !== undefined;
}

export function isRegister(sample: Sample): boolean {
  return quantityOf(sample) === "energy";
}

function quantityOf({ measurand }: Sample): Quantity | undefined {
  return QUANTITIES.get(lowerCase(measurand) || "energy.active.import.register");
}

function readSample(sample: Sample, source: TimedMessage, context: MeteringContext): Measurement | undefined {
  const quantity = quantityOf(sample);
  const powerOfTen = quantity && POWERS_OF_TEN[quantity].get(lowerCase(sample.unit));
  if (quantity === undefined || powerOfTen === undefined) return undefined;
  const millionths = readMillionths(sample.value, powerOfTen + (sample.multiplier ?? 0));
  if (millionths === undefined) return undefined;

  const { atMs, believed } =
    sample.timestamp === undefined || sample.timestamp === timestampOf(source.message)
      ? source
      : momentOf(sample.timestamp, source.message.receivedAtMs, context);
  return {
    atMs,
    believed,
    quantity,
    millionths,
    inThousands: powerOfTen > 0,
    phases: lowerCase(sample.phase) === "" ? 0 : 1,
    remoteness: REMOTENESS.get(lowerCase(sample.location)) ?? 0,
    context: lowerCase(sample.context),
    source,
  };
}

function addPhase(sum: Measurement, line: Measurement): Measurement {
  return { ...sum, millionths: sum.millionths + line.millionths, phases: sum.phases + 1 };
}

function lowerCase(label: string | undefined): string {
  return label?.trim().toLowerCase() ?? "";
}
