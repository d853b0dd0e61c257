import { isTimeZone } from "../../domain/time/time-zone.ts";
import { DAY_MS } from "../../domain/time/units.ts";
import { momentsAtWallMs } from "../../domain/time/wall-time.ts";
import { lineNote } from "../../platform/csv/line-note.ts";
import { quote, TableError } from "../../platform/csv/table-error.ts";
import { type Cell, cellError } from "./cell.ts";
import { isUtcName } from "./column-names.ts";
import { decideDateOrder } from "./date-order.ts";
import { type DateOrder, midnightMs, type WrittenDate } from "./parse-date.ts";
import { parseTime, type WrittenTime } from "./parse-time.ts";

export interface PeriodOptions {
  dateOrder?: DateOrder;
  /** The IANA zone of times that name none. Without it they are compared as they stand. */
  timeZone?: string;
}

export interface Period {
  startMs: number;
  durationSeconds: number;
}

/** A start or end, with the cell of its date where that has a column of its own. */
export interface TimeCell extends Cell {
  date?: Cell;
}

interface ParsedTime {
  cell: Cell;
  date: WrittenDate;
  clockMs?: number;
  offsetMs?: number;
}

/** One period for each row. With `sharedDate`, the end carries the start's date and may mean the day after. */
export function readPeriods(
  rows: { start: TimeCell; end: TimeCell }[],
  options: PeriodOptions & { sharedDate: boolean },
): { periods: Period[]; notes: string[] } {
  const { timeZone } = options;
  if (timeZone !== undefined && !isTimeZone(timeZone))
    throw new TableError(`--time-zone ${quote(timeZone)} is unknown. Use a name such as Europe/Zurich.`);
  const pairs = rows.map((row) => ({ start: readTimeCell(row.start), end: readTimeCell(row.end) }));
  for (const column of [pairs.map((pair) => pair.start), pairs.map((pair) => pair.end)]) requireTimesOfDay(column);
  const { order, notes } = options.dateOrder
    ? { order: options.dateOrder, notes: [] }
    : decideDateOrder(pairs.flatMap(({ start, end }) => [start, end]));

  const [overnight, repeated, midnight]: [number[], number[], number[]] = [[], [], []];
  const periods = pairs.map(({ start, end }) => {
    if (!timeZone && (start.offsetMs === undefined) !== (end.offsetMs === undefined)) {
      const bare = start.offsetMs === undefined ? start : end;
      throw cellError(bare.cell, "has no zone, but the session's other time has one. Pass --time-zone.");
    }
    const starts = possibleMomentsMs(start, wallMs(start, order), timeZone);
    const [startMs = 0] = starts;
    let ends = possibleMomentsMs(end, wallMs(end, order), timeZone);
    if (options.sharedDate && ends.every((ms) => ms < startMs)) {
      ends = possibleMomentsMs(end, wallMs(end, order) + DAY_MS, timeZone);
      overnight.push(end.cell.line);
    }

    const endMs = ends.find((ms) => ms >= startMs);
    if (endMs === undefined) {
      const hint = timeZone || end.offsetMs !== undefined ? "" : " If the clocks went back then, pass --time-zone.";
      throw cellError(end.cell, `is before the start, ${quote(start.cell.text)}.${hint}`);
    }
    if (starts.length > 1 || ends.length > 1) repeated.push(end.cell.line);
    if (start.clockMs === undefined || end.clockMs === undefined) midnight.push(end.cell.line);
    return { startMs, durationSeconds: Math.floor((endMs - startMs) / 1000) };
  });

  return {
    periods,
    notes: [
      ...notes,
      ...lineNote(overnight, "the end's time of day is before the start's, so it was taken as the next day."),
      ...lineNote(repeated, "a time occurs twice as the clocks go back; the earliest that fits was taken."),
      ...lineNote(midnight, "a date without a time of day was taken as midnight."),
    ],
  };
}

/** The starts alone, for a file that gives durations. */
export function readStarts(cells: TimeCell[], options: PeriodOptions): { startsMs: number[]; notes: string[] } {
  const { periods, notes } = readPeriods(
    cells.map((start) => ({ start, end: start })),
    { ...options, sharedDate: false },
  );
  return { startsMs: periods.map(({ startMs }) => startMs), notes };
}

function readTimeCell(cell: TimeCell): ParsedTime {
  const time = readCell(cell);
  const { date } = cell.date ? readCell(cell.date) : time;
  if (!date) {
    throw cellError(cell.date ?? cell, 'has no date. Name both columns, as in --start-column "Date+Time".');
  }
  if (cell.date && time.clockMs === undefined) throw cellError(cell, "is not a time of day.");
  const offsetMs = time.offsetMs ?? (isUtcName(cell.column) ? 0 : undefined);
  const text = cell.date ? `${cell.date.text} ${cell.text}` : cell.text;
  const column = cell.date ? `${cell.date.column}+${cell.column}` : cell.column;
  return { cell: { line: cell.line, column, text }, date, clockMs: time.clockMs, offsetMs };
}

function readCell(cell: Cell): WrittenTime {
  const time = parseTime(cell.text);
  if (!time) throw cellError(cell, "is not a date or time. Write them like 2024-03-15 and 14:30.");
  return time;
}

/** Some programs drop "00:00", but a column of nothing but dates has lost its times. */
function requireTimesOfDay(column: ParsedTime[]): void {
  const [first] = column;
  if (first && column.every((time) => time.clockMs === undefined)) {
    throw cellError(first.cell, 'has no time of day. Name both columns, as in --start-column "Date+Time".');
  }
}

function wallMs({ cell, date, clockMs = 0 }: ParsedTime, order: DateOrder): number {
  const dayMs = midnightMs(date, order);
  if (dayMs !== undefined) return dayMs + clockMs;
  throw cellError(cell, `is not a day from 1990 to 2099.${date.order ? "" : " Check it, and --date-order."}`);
}

function possibleMomentsMs({ cell, offsetMs }: ParsedTime, shownMs: number, timeZone: string | undefined): number[] {
  if (offsetMs !== undefined || !timeZone) return [shownMs - (offsetMs ?? 0)];
  const found = momentsAtWallMs(shownMs, timeZone);
  if (found.length === 0) throw cellError(cell, "falls in the hour that the clocks skip. Check --time-zone.");
  return found;
}
