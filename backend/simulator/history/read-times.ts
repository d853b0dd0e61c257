import { DAY_MS, HOUR_MS } from "../../domain/time/units.ts";
import { momentsAtWallMs } from "../../domain/time/wall-time.ts";
import type { Row } from "../../platform/csv/split-rows.ts";
import { quote } from "../../platform/csv/table-error.ts";
import { type Cell, cellError, cellOf, isBlank } from "./cell.ts";
import { zoneInName } from "./column-names.ts";
import type { TimeColumns } from "./find-columns.ts";
import { DATE_ORDERS, type DateOrder, midnightMs, type WrittenDate } from "./parse-date.ts";
import { parseTime, type WrittenTime } from "./parse-time.ts";
import { parseZone, type Zone } from "./parse-zone.ts";
import type { Reading } from "./reading.ts";

type KnownZone = Exclude<Zone, { kind: "ambiguous" }>;

/** A start or an end, before the order of day and month is known. */
export interface RowTime {
  cell: Cell;
  date: WrittenDate;
  clockMs?: number;
  zone?: KnownZone;
  /** The zone that the row names, if it could not be used. */
  unusedZone?: string;
}

/** Reads the start or the end of a row. Its zone is the first of: the cell's, the heading's, the row's, the flag's. */
export function timeReader(columns: TimeColumns, reading: Reading): (row: Row) => RowTime {
  const { timeZone } = reading.formats;
  const givenZone: KnownZone | undefined = timeZone === undefined ? undefined : { kind: "iana", name: timeZone };
  const headingZone = zoneInName(columns.time.name) ?? (columns.date && zoneInName(columns.date.name));
  const hasStartDate = columns.date !== undefined && columns.date.index === reading.columns.start.date?.index;

  function named(text: string, line: number): Pick<RowTime, "zone" | "unusedZone"> {
    const zone = parseZone(text);
    if (zone && zone.kind !== "ambiguous") return { zone };
    const problem = `the zone ${quote(text)} is ${zone ? "ambiguous" : "unknown"}`;
    if (givenZone) {
      reading.notes.add(line, `${problem}, so --time-zone was used.`);
      return { zone: givenZone };
    }
    const outcome = zone?.assumed ? `was read as ${zone.assumed.meaning}` : "was ignored";
    reading.notes.add(line, `${problem} and ${outcome}. --time-zone changes that.`);
    return zone?.assumed ? { zone: { kind: "offset", offsetMs: zone.assumed.offsetMs } } : { unusedZone: text };
  }

  /** Few sessions see the clocks change, so the zone of the row's other time is the best stand-in. */
  function forBlankZone(row: Row): Pick<RowTime, "zone" | "unusedZone"> {
    const { start, end } = reading.columns;
    const other = columns === start ? end?.zone : start.zone;
    const text = other ? cellOf(row, other).text : "";
    if (givenZone || !columns.zone || !other || isBlank(text)) return { zone: givenZone };
    reading.notes.add(
      row.line,
      `${quote(columns.zone.name)} is blank, so ${quote(other.name)} was used for both times.`,
    );
    return named(text, row.line);
  }

  return (row) => {
    const { cell, date, clockMs, zone: cellZone } = readDateAndTime(row, columns, hasStartDate);
    if (clockMs !== undefined && clockMs > DAY_MS)
      reading.notes.add(row.line, "a time of day past 24:00 was counted on into the next day.");
    const zoneText = columns.zone ? cellOf(row, columns.zone).text : "";
    if (cellZone !== undefined) {
      if (!parseZone(cellZone))
        throw cellError(cell, `has an unknown zone, ${quote(cellZone)}. Write an offset, like +01:00.`);
      const time = { cell, date, clockMs, ...named(cellZone, row.line) };
      if (contradicts(time, parseZone(zoneText))) {
        reading.notes.add(row.line, "a time's own zone differs from the zone column. The time's own was used.");
      }
      return time;
    }
    if (headingZone && headingZone.kind !== "ambiguous") return { cell, date, clockMs, zone: headingZone };
    return { cell, date, clockMs, ...(isBlank(zoneText) ? forBlankZone(row) : named(zoneText, row.line)) };
  };
}

/** What the clocks showed, counted as if in UTC. */
export function wallMs({ cell, date, clockMs = 0 }: RowTime, order: DateOrder): number {
  const dayMs = midnightMs(date, order);
  if (dayMs !== undefined) return dayMs + clockMs;
  throw cellError(cell, `is not a day from 1990 to 2099.${date.order ? "" : " Check it, and --date-order."}`);
}

/** Two, if the clocks show this time twice as they go back. */
export function possibleMomentsMs({ cell, zone }: RowTime, shownMs: number): number[] {
  const found = momentsInZone(shownMs, zone);
  if (found.length === 0)
    throw cellError(cell, "falls in the hour that the clocks skip. Check the zone, or --time-zone.");
  return found;
}

function momentsInZone(shownMs: number, zone: KnownZone | undefined): number[] {
  return zone?.kind === "iana" ? momentsAtWallMs(shownMs, zone.name) : [shownMs - (zone?.offsetMs ?? 0)];
}

function contradicts({ date, clockMs = 0, zone }: RowTime, columnZone: Zone | undefined): boolean {
  // A time in UTC beside the station's own zone is ordinary.
  if (zone?.kind !== "offset" || zone.offsetMs === 0 || !columnZone || columnZone.kind === "ambiguous") return false;
  const shown = DATE_ORDERS.flatMap((order) => midnightMs(date, order) ?? []).map((ms) => ms + clockMs);
  return !shown.some((ms) => momentsInZone(ms, columnZone).includes(ms - zone.offsetMs));
}

function readDateAndTime(
  row: Row,
  columns: TimeColumns,
  hasStartDate: boolean,
): WrittenTime & Pick<RowTime, "cell" | "date"> {
  const timeCell = cellOf(row, columns.time);
  const dateCell = columns.date && cellOf(row, columns.date);
  const time = (hasStartDate ? readPastMidnight(timeCell) : undefined) ?? readCell(timeCell);
  const { date } = dateCell ? readCell(dateCell) : time;
  if (!date) throw cellError(dateCell ?? timeCell, 'has no date. Name both columns, as in --start-column "Date+Time".');
  if (!dateCell) return { ...time, date, cell: timeCell };

  if (time.clockMs === undefined) throw cellError(timeCell, "is not a time of day.");
  const column = `${dateCell.column}+${timeCell.column}`;
  return { ...time, date, cell: { line: row.line, column, text: `${dateCell.text} ${timeCell.text}` } };
}

/** A spreadsheet that adds three hours to 22:00 stores 25:00, which counts from the start's date. */
function readPastMidnight({ text }: Cell): WrittenTime | undefined {
  const [, hours, rest] = /^(2[4-9]|[3-9]\d)(:\d\d(?::\d\d)?)$/.exec(text) ?? [];
  const clockMs = hours ? parseTime(`0${rest}`)?.clockMs : undefined;
  return clockMs === undefined ? undefined : { clockMs: Number(hours) * HOUR_MS + clockMs };
}

function readCell(cell: Cell): WrittenTime {
  const time = parseTime(cell.text);
  if (!time) throw cellError(cell, "is not a date or time. Write them like 2024-03-15 and 14:30.");
  return time;
}
