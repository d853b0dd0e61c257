import { DAY_MS } from "./units.ts";
import { fromWallMs, toWallMs } from "./wall-time.ts";

/* A date is `YYYY-MM-DD`, and belongs to no zone. */

export const BUCKETS = ["day", "week", "month"] as const;
export type Bucket = (typeof BUCKETS)[number];

function dateOf(utcMs: number): string {
  return new Date(utcMs).toISOString().slice(0, 10);
}

export function dateAt(atMs: number, timeZone: string): string {
  return dateOf(toWallMs(atMs, timeZone));
}

/** The first moment of a date in a zone, also where a change of the clocks skips or repeats midnight. */
export function startOfDateMs(date: string, timeZone: string): number {
  return fromWallMs(Date.parse(date), timeZone);
}

/** The wall time at which a day begins. Undefined if there is no such day. January is month 1. */
export function midnightWallMs(year: number, month: number, day: number): number | undefined {
  const midnight = new Date(Date.UTC(year, month - 1, day));
  const exists = midnight.getUTCFullYear() === year && midnight.getUTCMonth() === month - 1;
  return exists ? midnight.getTime() : undefined;
}

/** The first date of the bucket that lies `steps` after the one that holds `date`. Weeks begin on Monday. */
export function bucketStart(date: string, bucket: Bucket, steps: number): string {
  const day = new Date(date);
  if (bucket === "month") return dateOf(Date.UTC(day.getUTCFullYear(), day.getUTCMonth() + steps));
  const days = bucket === "day" ? steps : 7 * steps - ((day.getUTCDay() + 6) % 7);
  return dateOf(day.getTime() + days * DAY_MS);
}
