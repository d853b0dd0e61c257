import { fromMillionths } from "./decimal.ts";
import type { PowerReport } from "./power.ts";
import { isZeroSample, type Point, type Run, splitIntoRuns } from "./runs.ts";
import type { Measurement } from "./samples.ts";
import { bySending, type Series } from "./series.ts";
import { energyAtPowerWh } from "./tolerances.ts";
import type { MeteringContext } from "./types.ts";

/** One way to read the samples on the scale of the opening register. */
interface Interpretation {
  samples: readonly Measurement[];
  convert: (microWh: bigint) => bigint;
  /** How unlikely it is, where an outlier counts 1. */
  penalty: number;
}

/** Samples that rise this many times less than they should may be in kWh. */
const KWH_SUSPICION_FACTOR = 300;
const FIRST_MOMENTS_MS = 300_000;
const BREAK_PENALTY = 1_000_000;
const INTERRUPTION = /^(powerloss|reboot|hardreset|immediatereset)$/i;

/**
 * Lays the samples between the opening and the closing register. Samples may count from zero, carry the wrong
 * unit or come from another register: the reading of them that leaves the least unexplained is taken.
 */
export function alignSeries(series: Series, reports: readonly PowerReport[], context: MeteringContext): Run[] {
  const { opening, closing } = series;
  if (!opening) return closing ? [[toPoint(closing, "closing", series, context)]] : [];
  const interrupted = INTERRUPTION.test(closing?.source.message.stopReason ?? "");
  const runsWith = (samples: Point[]): Run[] => {
    const last = closing ? [toPoint(closing, "closing", series, context)] : [];
    const points = [toPoint(opening, "opening", series, context), ...samples, ...last];
    return splitIntoRuns(points, context.ratedPowerW, interrupted);
  };

  const asStated = runsWith(series.samples.map((sample) => toPoint(sample, "sample", series, context)));
  const penaltyOf = (runs: Run[], outliers: number): number => outliers + (runs.length - 1) * BREAK_PENALTY;
  const nonZeroCount = series.samples.filter(({ millionths }) => millionths > 0n).length;
  let best = { runs: asStated, penalty: penaltyOf(asStated, nonZeroCount - countNonZeroSamples(asStated.flat())) };
  // A register that a power cut has wiped is no reason to doubt samples that follow from the opening one.
  if (interrupted && closing?.millionths === 0n && countNonZeroSamples(asStated[0] ?? []) > 0) return asStated;
  if (closing && nonZeroCount === 0) {
    // Samples that count from zero stay there until energy flows. If the closing register cannot follow, they are no values.
    const unmoved = runsWith(
      series.samples.map((sample) => toPoint(sample, "sample", series, context, opening.millionths)),
    );
    if (unmoved.length === 1) return unmoved;
  }
  if (mayBeInKwh(series, opening, reports)) best.penalty += 0.45;
  if (best.penalty === 0) return asStated;

  for (const { samples, convert, penalty } of reinterpretations(series, opening)) {
    if (penalty >= best.penalty) continue;
    const points = samples.map((sample) => toPoint(sample, "sample", series, context, convert(sample.millionths)));
    const runs = runsWith(points);
    const explained = countNonZeroSamples(runs.flat());
    const outliers = countNonZeroSamples(points) - explained;
    const total = penalty + penaltyOf(runs, outliers);
    // Any wrong scale makes outliers of the samples, and would so dismiss the evidence of a real break.
    if (total < best.penalty && explained > outliers) best = { runs, penalty: total };
  }
  if (!closing || best.runs.length === 1) return best.runs;

  const touchAnEnd = countNonZeroSamples(asStated[0] ?? []) + countNonZeroSamples(asStated.at(-1) ?? []) > 0;
  if (series.sameRegister && (touchAnEnd || closing.millionths === 0n)) return best.runs;
  const endsAlone = runsWith([]);
  return endsAlone.length === 1 ? endsAlone : best.runs;
}

function* reinterpretations(series: Series, opening: Measurement): Generator<Interpretation> {
  const { samples } = series;
  yield* scales(samples, opening, series, 0);
  const periodic = samples.filter(({ context }) => context !== "sample.clock");
  // Clock-aligned samples may show the lifetime register while the periodic ones count from zero.
  if (periodic.length > 0 && periodic.length < samples.length) yield* scales(periodic, opening, series, 1);
  if (!series.clockIsReliable) yield* scales(samples.toSorted(bySending), opening, series, 0.05);
}

function* scales(
  samples: readonly Measurement[],
  opening: Measurement,
  { closing, hasStop }: Series,
  penalty: number,
): Generator<Interpretation> {
  const base = opening.millionths;
  if (penalty > 0) yield { samples, convert: (value) => value, penalty };
  yield { samples, convert: (value) => base + value, penalty: penalty + 0.5 };

  const first = samples.find(({ millionths }) => millionths > 0n);
  if (first?.inThousands === false) yield { samples, convert: (value) => value * 1000n, penalty: penalty + 0.4 };
  // One sample could as well be a spike, and a spike scaled down could stop the charge.
  if (first === undefined || samples.length < 2) return;
  if (first.inThousands) {
    yield { samples, convert: (value) => value / 1000n, penalty: penalty + 0.7 };
    yield { samples, convert: (value) => base + value / 1000n, penalty: penalty + 0.8 };
  }
  // A series with a baseline of its own must not explain away a jump of the very register that is billed.
  // After a stop with no register, the samples are what is billed.
  const isForeign = ({ millionths }: Measurement): boolean =>
    closing ? millionths < base || millionths > closing.millionths : !hasStop;
  if (samples.every(isForeign)) {
    yield {
      samples,
      convert: (value) => (value === 0n ? 0n : base + value - first.millionths),
      penalty: penalty + 0.6,
    };
  }
}

/** Whether the samples rise so little beside the closing register or the reported power that they may be kWh. */
function mayBeInKwh(
  { samples, closing, clockIsReliable }: Series,
  opening: Measurement,
  reports: readonly PowerReport[],
): boolean {
  const last = samples.at(-1);
  if (!last) return false;
  const meanPowerW = reports.reduce((sum, { powerW }) => sum + powerW / reports.length, 0);
  // Beside the whole charge, a sample from its first moments is small in any unit.
  const elapsedMs = last.atMs - opening.atMs;
  const wholeMs = closing && clockIsReliable && elapsedMs < FIRST_MOMENTS_MS ? closing.atMs - opening.atMs : 0;
  const share = wholeMs > 0 ? Math.min(1, elapsedMs / wholeMs) : 1;
  const expectedWh = closing
    ? fromMillionths(closing.millionths - opening.millionths) * share
    : energyAtPowerWh(meanPowerW, elapsedMs);
  const riseWh = fromMillionths(last.millionths - opening.millionths);
  return riseWh > 0 && riseWh * KWH_SUSPICION_FACTOR < expectedWh;
}

function countNonZeroSamples(points: readonly Point[]): number {
  return points.reduce((count, point) => count + (point.role === "sample" && !isZeroSample(point) ? 1 : 0), 0);
}

function toPoint(
  { atMs, believed, millionths, source }: Measurement,
  role: Point["role"],
  { clockIsReliable }: Series,
  { authorizedAtMs }: MeteringContext,
  microWh = millionths,
): Point {
  return {
    microWh,
    atMs,
    earliestMs: believed && clockIsReliable ? Math.max(atMs, authorizedAtMs) : authorizedAtMs,
    latestMs: believed && clockIsReliable ? atMs : Math.max(atMs, source.message.receivedAtMs),
    role,
    source: source.message,
  };
}
