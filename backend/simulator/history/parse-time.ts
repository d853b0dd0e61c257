import { DAY_MS, HOUR_MS } from "../../domain/time/units.ts";
import { foldCase } from "./cell.ts";
import { parseDate, type WrittenDate } from "./parse-date.ts";
import { parseZone } from "./parse-zone.ts";

const EXCEL_EPOCH_MS = Date.UTC(1899, 11, 30);
const MAX_LENGTH = 100;

/** A cell's parts, before the order of day and month is known. */
export interface WrittenTime {
  date?: WrittenDate;
  /** Since midnight. */
  clockMs?: number;
  /** An offset or an abbreviation, where the cell has one. */
  zone?: string;
}

export type TimeShape = "full" | "midnight" | "date" | "clock";

const CLOCK = String.raw`(?<hour>\d\d?)(?:(?:[:.]| ?h ?)(?<minute>\d\d)(?:[:.](?<second>\d\d)(?:[.,](?<fraction>\d+))?)?)?`;
const SUFFIX = String.raw`(?: ?(?<half>[ap])\.? ?m\.?| uhr| uur)? ?(?<zone>[a-z]{1,4})? ?(?<offset>[+-]\d\d?(?::?\d\d)?)?`;
const ZONE_COMMENT = String.raw`(?: ?[[(][^\])]*[\])]| utc)?`;
const DATE_AND_CLOCK = new RegExp(
  `^(?:(?<date>.*?\\d\\.?)(?:t|_|,? (?:(?:at|um|om|a|as|a las?|alle|o|-) )?))?${CLOCK}${SUFFIX}${ZONE_COMMENT}$`,
);

/** Splits a cell that holds a date, a time of day or both. */
export function parseTime(cell: string): WrittenTime | undefined {
  if (cell.length > MAX_LENGTH) return undefined;
  const text = foldCase(cell)
    .replace("\u2212", "-")
    // The Finnish and Nordic "o'clock" stands before the time.
    .replace(/\bklo?\.? ?(?=\d)/, "")
    .replace(/^(20\d{6})t?(\d\d)(\d\d)(\d\d)?(?!\d)/, (_, date, h, m, s = "00") => `${date} ${h}:${m}:${s}`)
    // The form of C's ctime and of `date` has the year last.
    .replace(/^([a-z]+ [a-z]+ \d\d?) (\d\d:.+) (\d{4})$/, "$1 $3 $2");
  const counted = parseCount(text);
  if (counted) return counted;
  const date = parseDate(text);
  // "10.30.00" is a time of day, as no date has a zero in it.
  return date && !date.numbers.includes(0) ? { date } : parseClock(text);
}

export function timeShape(cell: string): TimeShape | undefined {
  const time = parseTime(cell);
  if (!time || (time.zone !== undefined && !parseZone(time.zone))) return undefined;
  if (!time.date) return "clock";
  if (time.clockMs === undefined) return "date";
  return time.clockMs === 0 ? "midnight" : "full";
}

/** Unix seconds and milliseconds, and Excel's days, which differ enough in length to be told apart. */
function parseCount(text: string): WrittenTime | undefined {
  const digits = /^(\d+)(?:[.,]\d+)?$/.exec(text)?.[1];
  const value = Number(text.replace(",", "."));
  if (digits?.length === 10) return { ...fromEpoch(Math.round(value * 1000)), zone: "UTC" };
  if (digits?.length === 13) return { ...fromEpoch(Math.round(value)), zone: "UTC" };

  // A fraction of a day is never exact: 10:00 may be saved as 09:59:59.9997.
  const roundedMs = Math.round(value * 86_400) * 1000;
  if (/^0[.,]\d{3,}$/.test(text)) return { clockMs: roundedMs };
  if (digits?.length !== 5) return undefined;
  const time = fromEpoch(EXCEL_EPOCH_MS + roundedMs);
  return digits === text ? { date: time.date } : time;
}

function fromEpoch(epochMs: number): WrittenTime {
  const at = new Date(epochMs);
  const date: WrittenDate = { numbers: [at.getUTCFullYear(), at.getUTCMonth() + 1, at.getUTCDate()], order: "ymd" };
  return { date, clockMs: epochMs % DAY_MS };
}

function parseClock(text: string): WrittenTime | undefined {
  const parts = DATE_AND_CLOCK.exec(text)?.groups;
  if (!parts || (parts.minute === undefined && !parts.half)) return undefined;
  const [written = 0, minute = 0, second = 0] = [parts.hour, parts.minute ?? 0, parts.second ?? 0].map(Number);
  const hour = parts.half ? (written % 12) + (parts.half === "p" ? 12 : 0) : written;
  const clockMs = hour * HOUR_MS + (minute * 60 + second) * 1000 + Number(`${parts.fraction ?? ""}000`.slice(0, 3));
  if (minute > 59 || second > 59 || clockMs > DAY_MS || (parts.half && written > 12)) return undefined;

  const date = parts.date === undefined ? undefined : parseDate(parts.date);
  if (parts.date !== undefined && !date) return undefined;
  return { date, clockMs, zone: parts.offset ?? parts.zone?.toUpperCase() };
}
