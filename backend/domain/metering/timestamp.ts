import { zoneOffset } from "../time/time-zone.ts";
import { DAY_MS } from "../time/units.ts";

const TIMESTAMP =
  /^(\d{4})-(\d\d)-(\d\d)[T ](\d\d):(\d\d)(?::(\d\d)(?:[.,](\d{1,12}))?)? ?(?:(Z|UTC)|([+-])(\d\d)(?::?(\d\d))?Z?)?$/i;

/** Reads an ISO 8601 timestamp as Unix milliseconds. One with no zone is in `timeZone`; if that is ambiguous, the earlier. */
export function readTimestampMs(text: string | undefined, timeZone: string): number | undefined {
  return timestampMeaningsMs(text, timeZone)[0];
}

/** Every moment that a timestamp can mean, in order: two in the hour that repeats when the clocks go back. */
export function timestampMeaningsMs(text: string | undefined, timeZone: string): number[] {
  const parts = text === undefined ? null : TIMESTAMP.exec(text.trim());
  if (!parts) return [];
  const [, year, month, day, hour, minute, second = 0, fraction = "", utc, sign, zoneHours, zoneMinutes = 0] = parts;
  const midnightMs = Date.UTC(Number(year), Number(month) - 1, Number(day));
  if (Number(year) < 100 || new Date(midnightMs).getUTCMonth() !== Number(month) - 1) return [];
  if (Number(hour) > 23 || Number(minute) > 59 || Number(second) > 60) return [];
  const seconds = Number(hour) * 3600 + Number(minute) * 60 + Number(second);
  const wallMs = midnightMs + seconds * 1000 + Number(fraction.padEnd(3, "0").slice(0, 3));

  if (utc) return [wallMs];
  if (sign) return [wallMs - (sign === "-" ? -1 : 1) * (Number(zoneHours) * 60 + Number(zoneMinutes)) * 60_000];
  return localMeaningsMs(wallMs, timeZone);
}

function localMeaningsMs(wallMs: number, timeZone: string): number[] {
  const beforeMs = zoneOffset(timeZone, wallMs - DAY_MS).offsetMs;
  const afterMs = zoneOffset(timeZone, wallMs + DAY_MS).offsetMs;
  if (beforeMs === afterMs) return [wallMs - beforeMs];
  const valid = [beforeMs, afterMs].filter((offsetMs) => zoneOffset(timeZone, wallMs - offsetMs).offsetMs === offsetMs);
  // A time in the skipped hour comes from a clock that has not gone forward yet.
  return valid.length > 0 ? valid.map((offsetMs) => wallMs - offsetMs) : [wallMs - beforeMs];
}
