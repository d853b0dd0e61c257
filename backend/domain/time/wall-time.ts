import { zoneOffset } from "./time-zone.ts";
import { DAY_MS } from "./units.ts";

/* A wall time is what a zone's clocks show, counted in milliseconds as if they showed UTC. */

export function toWallMs(atMs: number, timeZone: string): number {
  return atMs + zoneOffset(timeZone, atMs).offsetMs;
}

/** The moments at which the zone's clocks show a time, in order: none if they skip it, two if they repeat it. */
export function momentsAtWallMs(wallMs: number, timeZone: string): number[] {
  const byOldOffset = wallMs - zoneOffset(timeZone, wallMs - DAY_MS).offsetMs;
  const byNewOffset = wallMs - zoneOffset(timeZone, wallMs + DAY_MS).offsetMs;
  if (byOldOffset === byNewOffset) return [byOldOffset];
  return [byOldOffset, byNewOffset].filter((atMs) => toWallMs(atMs, timeZone) === wallMs);
}

/** A repeated time gives its first moment. A skipped time is read with the offset from before the change. */
export function fromWallMs(wallMs: number, timeZone: string): number {
  return momentsAtWallMs(wallMs, timeZone)[0] ?? wallMs - zoneOffset(timeZone, wallMs - DAY_MS).offsetMs;
}

/** The first moment after `afterMs` at which the zone's clocks reach `HH:MM`, as they do once a day. */
export function nextTimeOfDayMs(time: string, timeZone: string, afterMs: number): number {
  const yesterdayMs = Math.floor(toWallMs(afterMs, timeZone) / DAY_MS - 1) * DAY_MS;
  for (let wallMs = yesterdayMs + Date.parse(`1970-01-01T${time}Z`); ; wallMs += DAY_MS) {
    const atMs = fromWallMs(wallMs, timeZone);
    if (atMs > afterMs) return atMs;
  }
}
