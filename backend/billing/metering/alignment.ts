import { isZeroSample, type Point, type Run, splitIntoRuns } from "./runs.ts";
import type { Measurement } from "./samples.ts";
import { bySending, type Series } from "./series.ts";
import type { MeteringContext } from "./types.ts";

/** One way to read the samples on the scale of the opening register. */
interface Interpretation {
  samples: readonly Measurement[];
  convert: (microWh: bigint) => bigint;
  /** How far-fetched it is, where an outlier counts 1. */
  strain: number;
}

const STRAIN_OF_A_BREAK = 1_000_000;
const INTERRUPTION = /^(powerloss|reboot|hardreset|immediatereset)$/i;

/**
 * Lays the samples between the opening and the closing register. Samples may count from zero, carry the wrong
 * unit or come from another register: the reading of them that leaves the least unexplained is taken.
 */
export function alignSeries(series: Series, context: MeteringContext): Run[] {
  const { opening, closing } = series;
  if (!opening) return closing ? [[toPoint(closing, "closing", series, context)]] : [];
  const interrupted = INTERRUPTION.test(closing?.source.message.stopReason ?? "");
  const walk = (samples: Point[]): Run[] => {
    const last = closing ? [toPoint(closing, "closing", series, context)] : [];
    const points = [toPoint(opening, "opening", series, context), ...samples, ...last];
    return splitIntoRuns(points, context.ratedPowerW, interrupted);
  };

  let best = { runs: [] as Run[], strain: Number.POSITIVE_INFINITY };
  for (const { samples, convert, strain } of interpretations(series, opening)) {
    if (strain >= best.strain) continue;
    const points = samples.map((sample) => toPoint(sample, "sample", series, context, convert(sample.millionths)));
    const runs = walk(points);
    const outliers = countTelling(points) - countTelling(runs.flat());
    const total = strain + outliers + (runs.length - 1) * STRAIN_OF_A_BREAK;
    if (total < best.strain) best = { runs, strain: total };
  }

  const touchesAnEnd = countTelling(best.runs[0] ?? []) + countTelling(best.runs.at(-1) ?? []) > 0;
  if (closing && best.runs.length > 1 && !(series.sameRegister && touchesAnEnd)) {
    const endsAlone = walk([]);
    if (endsAlone.length === 1) return endsAlone;
  }
  return best.runs;
}

function* interpretations(series: Series, opening: Measurement): Generator<Interpretation> {
  const { samples, closing } = series;
  yield* scales(samples, opening, closing, 0);
  const periodic = samples.filter(({ context }) => context !== "sample.clock");
  // Clock-aligned samples may show the lifetime register while the periodic ones count from zero.
  if (periodic.length > 0 && periodic.length < samples.length) yield* scales(periodic, opening, closing, 1);
  if (!series.clockIsSound) yield* scales(samples.toSorted(bySending), opening, closing, 0.05);
}

function* scales(
  samples: readonly Measurement[],
  opening: Measurement,
  closing: Measurement | undefined,
  strain: number,
): Generator<Interpretation> {
  const base = opening.millionths;
  yield { samples, convert: (value) => value, strain };
  yield { samples, convert: (value) => base + value, strain: strain + 0.5 };

  const first = samples.find(({ millionths }) => millionths > 0n);
  // One sample could as well be a spike, and a spike scaled down could stop the charge.
  if (first === undefined || samples.length < 2) return;
  if (first.inThousands) {
    yield { samples, convert: (value) => value / 1000n, strain: strain + 0.7 };
    yield { samples, convert: (value) => base + value / 1000n, strain: strain + 0.8 };
  } else {
    yield { samples, convert: (value) => value * 1000n, strain: strain + 0.4 };
  }
  // A series with a baseline of its own must not explain away a jump of the very register that is billed.
  const isForeign = ({ millionths }: Measurement): boolean =>
    !closing || millionths < base || millionths > closing.millionths;
  if (samples.every(isForeign)) {
    yield { samples, convert: (value) => (value === 0n ? 0n : base + value - first.millionths), strain: strain + 0.6 };
  }
}

function countTelling(points: readonly Point[]): number {
  return points.reduce((count, point) => count + (point.role === "sample" && !isZeroSample(point) ? 1 : 0), 0);
}

function toPoint(
  { atMs, believed, millionths, source }: Measurement,
  role: Point["role"],
  { clockIsSound }: Series,
  { authorizedAtMs }: MeteringContext,
  microWh = millionths,
): Point {
  return {
    microWh,
    atMs,
    earliestMs: believed && clockIsSound ? Math.max(atMs, authorizedAtMs) : authorizedAtMs,
    latestMs: believed && clockIsSound ? atMs : Math.max(atMs, source.message.receivedAtMs),
    role,
  };
}
