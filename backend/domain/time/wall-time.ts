import { zoneOffset } from "./time-zone.ts";
import { DAY_MS } from "./units.ts";

/* A wall time is what a zone's clocks show, counted in milliseconds as if they showed UTC. */

const OFFSET = /(Z|[+-]\d\d:\d\d)$/;

export function toWallMs(atMs: number, timeZone: string): number {
  return atMs + zoneOffset(timeZone, atMs).offsetMs;
}

/** A time that the clocks show twice is the first of the two. One that they skip is as much later as they jumped. */
export function fromWallMs(wallMs: number, timeZone: string): number {
  const byOldOffset = wallMs - zoneOffset(timeZone, wallMs - DAY_MS).offsetMs;
  const byNewOffset = wallMs - zoneOffset(timeZone, wallMs + DAY_MS).offsetMs;
  return [byOldOffset, byNewOffset].find((atMs) => toWallMs(atMs, timeZone) === wallMs) ?? byOldOffset;
}

/** Reads ISO 8601, with or without an offset. */
export function readTime(text: string, timeZone: string): { atMs: number; wallMs: number } {
  if (OFFSET.test(text)) return { atMs: Date.parse(text), wallMs: toWallMs(Date.parse(text), timeZone) };
  const wallMs = Date.parse(`${text}Z`);
  return { atMs: fromWallMs(wallMs, timeZone), wallMs };
}

/** The first moment after `afterMs` at which the zone's clocks reach `HH:MM`, as they do once a day. */
export function nextTimeOfDayMs(time: string, timeZone: string, afterMs: number): number {
  const yesterdayMs = Math.floor(toWallMs(afterMs, timeZone) / DAY_MS - 1) * DAY_MS;
  for (let wallMs = yesterdayMs + Date.parse(`1970-01-01T${time}Z`); ; wallMs += DAY_MS) {
    const atMs = fromWallMs(wallMs, timeZone);
    if (atMs > afterMs) return atMs;
  }
}
