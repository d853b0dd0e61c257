import { zoneOffset } from "./time-zone.ts";
import { DAY_MS } from "./units.ts";

/* A date is `YYYY-MM-DD`, and belongs to no zone. */

export const BUCKETS = ["day", "week", "month"] as const;
export type Bucket = (typeof BUCKETS)[number];

function dateOf(utcMs: number): string {
  return new Date(utcMs).toISOString().slice(0, 10);
}

export function dateAt(atMs: number, timeZone: string): string {
  return dateOf(atMs + zoneOffset(timeZone, atMs).offsetMs);
}

/** The first moment of a date in a zone, also where a change of the clocks skips or repeats midnight. */
export function startOfDateMs(date: string, timeZone: string): number {
  const wallMs = Date.parse(date);
  for (let atMs = wallMs - DAY_MS; ; ) {
    const { offsetMs, untilMs } = zoneOffset(timeZone, atMs);
    if (wallMs - offsetMs < untilMs) return Math.max(atMs, wallMs - offsetMs);
    atMs = untilMs;
  }
}

/** The first date of the bucket that lies `steps` after the one that holds `date`. Weeks begin on Monday. */
export function bucketStart(date: string, bucket: Bucket, steps: number): string {
  const day = new Date(date);
  if (bucket === "month") return dateOf(Date.UTC(day.getUTCFullYear(), day.getUTCMonth() + steps));
  const days = bucket === "day" ? steps : 7 * steps - ((day.getUTCDay() + 6) % 7);
  return dateOf(day.getTime() + days * DAY_MS);
}
