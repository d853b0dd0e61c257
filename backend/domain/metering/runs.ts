import type { ReceivedMessage } from "./charger-message.ts";
import { fromMillionths } from "./decimal.ts";
import { deliverableWh, SAMPLE_ROUNDING_WH } from "./tolerances.ts";

/** A register reading, on the scale of the opening one. */
export interface Point {
  microWh: bigint;
  atMs: number;
  /** The bounds of when it was really taken. */
  earliestMs: number;
  latestMs: number;
  /** The opening and the closing register are never outliers. */
  role: "opening" | "sample" | "closing";
  source: ReceivedMessage;
}

/** Readings of which each can follow from the one before. A register that falls or jumps begins a new run. */
export type Run = [Point, ...Point[]];

/** How many garbled readings in a row are passed over. Zeros are not counted: some meters send them for "no value". */
const MAX_OUTLIERS_IN_A_ROW = 3;

/**
 * Splits readings into runs, and leaves out the outliers.
 * @param interrupted Whether the charger lost power, so that a low closing register is likelier than a high sample.
 */
export function splitIntoRuns(points: readonly Point[], ratedPowerW: number, interrupted: boolean): Run[] {
  const follows = (from: Point, to: Point): boolean => {
    const riseWh = fromMillionths(to.microWh - from.microWh);
    return riseWh >= -SAMPLE_ROUNDING_WH && riseWh <= deliverableWh(ratedPowerW, to.latestMs - from.earliestMs);
  };
  const rises = (from: Point, to: Point | undefined): boolean =>
    to !== undefined && to.microWh > from.microWh && follows(from, to);

  /** Whether the register comes back to `last` without having settled on another course first. */
  const isOutlier = (last: Point, index: number): boolean => {
    for (let at = index, strays = 0; strays < MAX_OUTLIERS_IN_A_ROW; at++) {
      const [stray, next] = [points[at], points[at + 1]];
      if (stray?.role !== "sample") return false;
      if (next === undefined) return true;
      if (stray.microWh > last.microWh && rises(stray, next)) return false;
      if (follows(last, next)) return true;
      if (rises(stray, next)) return false;
      if (stray.microWh !== 0n) strays++;
    }
    return false;
  };

  const runs: Run[] = [];
  let run: Run | undefined;
  for (const [index, point] of points.entries()) {
    const [before, last] = [run?.at(-2), run?.at(-1)];
    if (run && last) {
      if (follows(last, point)) {
        // A coarse or slow register stands still and then catches up, so a rise may date from its last change.
        run.push(point.microWh === last.microWh ? { ...point, earliestMs: last.earliestMs } : point);
        continue;
      }
      const next = points[index + 1];
      const lastIsStray = before !== undefined && rises(before, point) && !(next && follows(last, next));
      const lastIsDip = before !== undefined && last.microWh < before.microWh && follows(before, point);
      if ((lastIsStray && point.microWh < last.microWh && !(interrupted && point.role === "closing")) || lastIsDip) {
        run[run.length - 1] = point;
        continue;
      }
      if ((isZeroSample(point) && isZeroSample(next)) || isOutlier(last, index)) continue;
    }
    run = [point];
    runs.push(run);
  }
  return runs;
}

export function isZeroSample(point: Point | undefined): boolean {
  return point?.role === "sample" && point.microWh === 0n;
}
