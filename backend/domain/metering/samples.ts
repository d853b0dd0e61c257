import type { ChargerMessage, Sample } from "./charger-message.ts";
import { readMillionths } from "./decimal.ts";
import { readOnce } from "./read-once.ts";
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

/** A measurement before it is known when it was taken. */
type Quantified = Omit<Measurement, keyof Moment | "source"> & Pick<Sample, "timestamp">;

const readSamplesOnce = readOnce(readSamples);

/** What the messages' samples measure. Other measurands and unreadable values are left out. */
export function readMeasurements(messages: readonly TimedMessage[], meteringContext: MeteringContext): Measurement[] {
  const measurements: Measurement[] = [];
  for (const source of messages) {
    const { samples, receivedAtMs } = source.message;
    const read = readSamplesOnce(samples, messages.length);
    for (const { timestamp, quantity, millionths, inThousands, phases, remoteness, context } of read) {
      const isOwnTime = timestamp === undefined || timestamp === timestampOf(source.message);
      const { atMs, believed } = isOwnTime ? source : momentOf(timestamp, receivedAtMs, meteringContext);
      measurements.push({ atMs, believed, quantity, millionths, inThousands, phases, remoteness, context, source });
    }
  }
  return measurements;
}

function readSamples(samples: readonly Sample[]): Quantified[] {
  const all = samples.map(readSample);
  const usable = all.filter((read) => read !== undefined);
  // Most messages have one total of each quantity.
  const isPlain = usable.every(
    ({ phases, quantity }, index) => phases === 0 && usable.findIndex((other) => other.quantity === quantity) === index,
  );
  if (isPlain) return usable;

  const groups = new Map<string, Map<string, Quantified>>();
  for (const [index, read] of all.entries()) {
    const line = read && (read.phases === 0 ? "total" : LINE.exec(lowerCase(samples[index]?.phase))?.[1]);
    if (!read || !line) continue;
    const key = `${read.quantity} ${read.remoteness} ${read.context} ${read.timestamp}`;
    groups.set(key, (groups.get(key) ?? new Map()).set(line, read));
  }
  return [...groups.values()].map((lines) => lines.get("total") ?? [...lines.values()].reduce(addPhase));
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

function readSample(sample: Sample): Quantified | undefined {
  const quantity = quantityOf(sample);
  const powerOfTen = quantity && POWERS_OF_TEN[quantity].get(lowerCase(sample.unit));
  if (quantity === undefined || powerOfTen === undefined) return undefined;
  const millionths = readMillionths(sample.value, powerOfTen + (sample.multiplier ?? 0));
  if (millionths === undefined) return undefined;
  return {
    timestamp: sample.timestamp,
    quantity,
    millionths,
    inThousands: powerOfTen > 0,
    phases: lowerCase(sample.phase) === "" ? 0 : 1,
    remoteness: REMOTENESS.get(lowerCase(sample.location)) ?? 0,
    context: lowerCase(sample.context),
  };
}

function addPhase(sum: Quantified, line: Quantified): Quantified {
  return { ...sum, millionths: sum.millionths + line.millionths, phases: sum.phases + 1 };
}

function lowerCase(label: string | undefined): string {
  return label?.trim().toLowerCase() ?? "";
}

/** A reading without its currents, voltages and the like. One that has nothing else stays whole, as a sign of life. */
export function withMeteredSamples<Message extends ChargerMessage>(message: Message): Message {
  const samples = message.samples.filter((sample) => sample.signed || isMetered(sample));
  const staysWhole = message.kind !== "update" || samples.length === 0 || samples.length === message.samples.length;
  // A message of OCPP 1.6 has the time of its last sample.
  return staysWhole || samples.at(-1)?.timestamp !== message.samples.at(-1)?.timestamp
    ? message
    : { ...message, samples };
}
