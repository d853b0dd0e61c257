import { midnightWallMs } from "./calendar.ts";
import { fromWallMs, momentsAtWallMs, toWallMs } from "./wall-time.ts";

const TIMESTAMP =
  /^(\d{4})-(\d\d)-(\d\d)[T ](\d\d):(\d\d)(?::(\d\d)(?:[.,](\d{1,12}))?)? ?(?:(Z|UTC)|([+-])(\d\d)(?::?(\d\d))?Z?)?$/i;

/** Reads an ISO 8601 timestamp as Unix milliseconds. One with no offset is in `timeZone`: see `fromWallMs`. */
export function readTimestampMs(text: string | undefined, timeZone: string): number | undefined {
  return timestampMeaningsMs(text, timeZone)[0];
}

/** Every moment that a timestamp can mean, in order: two in the hour that repeats when the clocks go back. */
export function timestampMeaningsMs(text: string | undefined, timeZone: string): number[] {
  return meaningsOfWrittenMs(parseTimestamp(text), timeZone);
}

export function meaningsOfWrittenMs(written: Written | undefined, timeZone: string): number[] {
  if (!written) return [];
  if (written.offsetMs !== undefined) return [written.wallMs - written.offsetMs];
  const momentsMs = momentsAtWallMs(written.wallMs, timeZone);
  // A time in the skipped hour comes from a clock that has not gone forward yet.
  return momentsMs.length > 0 ? momentsMs : [fromWallMs(written.wallMs, timeZone)];
}

/** Reads a timestamp that is known to be valid, as a moment and as a wall time in `timeZone`. */
export function readTime(text: string, timeZone: string): { atMs: number; wallMs: number } {
  // The API accepts more decimal places than `TIMESTAMP` does.
  const written = parseTimestamp(text.replace(/(?<=\.\d{3})\d+/, ""));
  if (!written) throw new RangeError(`"${text}" is not a timestamp`);
  const { wallMs, offsetMs } = written;
  if (offsetMs === undefined) return { atMs: fromWallMs(wallMs, timeZone), wallMs };
  return { atMs: wallMs - offsetMs, wallMs: toWallMs(wallMs - offsetMs, timeZone) };
}

/** A timestamp as it is written, before any zone is assumed. */
interface Written {
  wallMs: number;
  offsetMs?: number;
}

export function parseTimestamp(text = ""): Written | undefined {
  const parts = TIMESTAMP.exec(text.trim());
  if (!parts) return undefined;
  const [, year, month, day, hour, minute, second = 0, fraction = "", utc, sign, zoneHours, zoneMinutes = 0] = parts;
  const midnightMs = midnightWallMs(Number(year), Number(month), Number(day));
  if (midnightMs === undefined || Number(hour) > 23 || Number(minute) > 59 || Number(second) > 60) return undefined;
  const seconds = Number(hour) * 3600 + Number(minute) * 60 + Number(second);
  const wallMs = midnightMs + seconds * 1000 + Number(fraction.padEnd(3, "0").slice(0, 3));
  if (!sign) return { wallMs, offsetMs: utc ? 0 : undefined };
  return { wallMs, offsetMs: (sign === "-" ? -1 : 1) * (Number(zoneHours) * 60 + Number(zoneMinutes)) * 60_000 };
}
