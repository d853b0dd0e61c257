import { readTime } from "../../domain/time/timestamp.ts";
import { fromWallMs, toWallMs } from "../../domain/time/wall-time.ts";
import type { Occurrence, Schedule, Timing } from "../../domain/vehicles/schedule.ts";
import { expandRule } from "./rule.ts";

/** Larger than any daylight saving shift. */
const MARGIN_MS = 3 * 3600_000;

/** In order, the occurrences that end after a moment. Both ends keep their time of day when the clocks change. */
export function* occurrences({ timeZone, start, end, rule }: Timing, afterMs: number): Generator<Occurrence> {
  const first = { start: readTime(start, timeZone), end: readTime(end, timeZone) };
  if (rule === null) {
    if (first.end.atMs > afterMs) yield { startMs: first.start.atMs, endMs: first.end.atMs };
    return;
  }

  const { next, untilMs } = expandRule(rule, first.end.wallMs, timeZone);
  const wallLengthMs = first.end.wallMs - first.start.wallMs;
  for (let wallMs = next(toWallMs(afterMs, timeZone) - MARGIN_MS); wallMs !== undefined; wallMs = next(wallMs + 1000)) {
    const endMs = fromWallMs(wallMs, timeZone);
    if (endMs > untilMs) return;
    // A start in a skipped hour can move past an end just after it.
    if (endMs > afterMs) yield { startMs: Math.min(fromWallMs(wallMs - wallLengthMs, timeZone), endMs), endMs };
  }
}

/** The occurrence that is under way, or else the next. */
export function currentOrNext(timing: Timing, nowMs: number): Occurrence | undefined {
  for (const occurrence of occurrences(timing, nowMs)) return occurrence;
  return undefined;
}

/** Of the enabled schedules, the one under way that ends first, or else the one that starts next. */
export function soonestSchedule<Kind extends Schedule>(
  schedules: Kind[],
  nowMs: number,
): { schedule: Kind; occurrence: Occurrence } | undefined {
  const coming = schedules.flatMap((schedule) => {
    const occurrence = schedule.enabled ? currentOrNext(schedule, nowMs) : undefined;
    return occurrence ? [{ schedule, occurrence }] : [];
  });
  return coming.sort(
    ({ occurrence: a }, { occurrence: b }) =>
      Math.max(a.startMs, nowMs) - Math.max(b.startMs, nowMs) || a.endMs - b.endMs,
  )[0];
}

/** The start of the first occurrence that is not over and has not fired. */
export function nextDueMs(schedule: Schedule, nowMs: number): number | null {
  if (!schedule.enabled) return null;
  for (const { startMs } of occurrences(schedule, nowMs)) {
    if (startMs > (schedule.firedAtMs ?? -Infinity)) return startMs;
  }
  return null;
}
