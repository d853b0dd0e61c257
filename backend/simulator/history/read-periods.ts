import { DAY_MS, HOUR_MS } from "../../domain/time/units.ts";
import type { Row } from "../../platform/csv/split-rows.ts";
import { quote } from "../../platform/csv/table-error.ts";
import { type Column, cellError, cellOf, fileError } from "./cell.ts";
import { isChargingName, isZoneName } from "./column-names.ts";
import { decideDateOrder } from "./date-order.ts";
import { decideMark, valueWithMark } from "./decimal-mark.ts";
import type { TimeColumns } from "./find-columns.ts";
import type { DateOrder } from "./parse-date.ts";
import { hasTwoParts, parseDuration, toSeconds } from "./parse-duration.ts";
import { LONG_SESSION_DAYS, mayBeSwapped } from "./plausibility.ts";
import { possibleMomentsMs, type RowTime, timeReader, wallMs } from "./read-times.ts";
import type { Reading } from "./reading.ts";
import { durationUnitOf, type FitsDuration, statedDurationReader } from "./stated-duration.ts";

export interface Period {
  row: Row;
  startMs: number;
  durationSeconds: number;
}

interface Times {
  row: Row;
  start: RowTime;
  end: RowTime;
}

const REPEATED_TIME = "a time occurs twice as the clocks go back; the earliest that fits was taken.";
const MAY_BE_UTC = ' It fits them without their zone, so they may be in UTC. If so, add "(UTC)" to both headings.';
/** March, April, October and November, counted from 0. */
const CLOCK_CHANGE_MONTHS = [2, 3, 9, 10];

/** When each session began and how long it lasted. Bad rows are set aside. */
export function readPeriods(rows: Row[], reading: Reading): Period[] {
  const { end, duration } = reading.columns;
  return end ? periodsByEnd(rows, end, reading) : periodsByDuration(rows, duration, reading);
}

function periodsByEnd(rows: Row[], endColumns: TimeColumns, reading: Reading): Period[] {
  const { columns, badRows, notes } = reading;
  const { zone } = endColumns;
  if (zone && zone.index === columns.start.zone?.index && !isZoneName(zone.name, "row")) {
    notes.addForFile(`${quote(zone.name)} is the only zone column, so it stands for both the start and the end.`);
  }
  const [readStart, readEnd] = [timeReader(columns.start, reading), timeReader(endColumns, reading)];
  const all = badRows.map(rows, (row) => ({ row, start: readStart(row), end: readEnd(row) }));
  const order = settleDates([all.map(({ start }) => start), all.map(({ end }) => end)], reading);
  const statedDuration = statedDurationReader(reading);
  return badRows.map(all, (times) => periodBetween(times, order, statedDuration(times.row), reading));
}

function periodsByDuration(rows: Row[], column: Column, reading: Reading): Period[] {
  const { columns, badRows, notes } = reading;
  const readStart = timeReader(columns.start, reading);
  const unit = durationUnitOf(column, reading);
  const all = badRows.map(rows, (row) => ({
    row,
    start: readStart(row),
    duration: parseDuration(cellOf(row, column), unit),
  }));
  const order = settleDates([all.map(({ start }) => start)], reading);
  if (unit === "min")
    noteMinutesAndSeconds(
      all.map(({ row }) => row),
      column,
      reading,
    );
  const numbers = all.map(({ duration }) => duration).filter((duration) => typeof duration !== "number");
  const mark = numbers.length > 0 ? decideMark(numbers, reading) : ".";

  return badRows.map(all, ({ row, start, duration }) => {
    const [startMs = 0, laterMs] = possibleMomentsMs(start, wallMs(start, order));
    const durationSeconds =
      typeof duration === "number" ? duration : toSeconds(valueWithMark(duration, mark), duration.unit);
    if (laterMs !== undefined) notes.add(row.line, REPEATED_TIME);
    return { row, startMs, durationSeconds };
  });
}

/** Under a heading in minutes, 1:30 may still be a spreadsheet's hours and minutes. A flag or "mm:ss" settles that. */
function noteMinutesAndSeconds(rows: Row[], column: Column, { formats, notes }: Reading): void {
  if (formats.durationUnit || /m\W?s/i.test(column.name.replace(/mins/i, ""))) return;
  for (const { line } of rows.filter((row) => hasTwoParts(cellOf(row, column))))
    notes.add(line, "a duration such as 1:30 was read as minutes and seconds. For hours, pass --duration-unit h.");
}

function settleDates(columns: RowTime[][], reading: Reading): DateOrder {
  for (const column of columns) {
    const bare = column.filter((time) => time.clockMs === undefined);
    // Some programs drop "00:00", but a column of nothing but dates has lost its times.
    if (bare[0] && bare.length === column.length) {
      throw fileError(bare[0].cell, 'has no time of day. Name both columns, as in --start-column "Date+Time".');
    }
    for (const { cell } of bare) reading.notes.add(cell.line, "a date without a time of day was taken as midnight.");
  }
  return decideDateOrder(columns.flat(), reading);
}

function periodBetween(
  { row, start, end }: Times,
  order: DateOrder,
  fits: FitsDuration | undefined,
  reading: Reading,
): Period {
  const { columns, notes } = reading;
  refuseUnrelatedZones(start, end);
  const [startWallMs, endWallMs] = [wallMs(start, order), wallMs(end, order)];
  const starts = possibleMomentsMs(start, startWallMs);
  let ends = possibleMomentsMs(end, endWallMs);
  const sharesDate = columns.start.date !== undefined && columns.start.date.index === columns.end?.date?.index;
  if (sharesDate && ends.every((endMs) => starts.every((startMs) => endMs < startMs))) {
    ends = possibleMomentsMs(end, endWallMs + DAY_MS);
    notes.add(row.line, "the end's time of day is before the start's, so it was taken as the next day.");
  }

  const periodsTo = (endsMs: number[]): Period[] =>
    starts
      .flatMap((startMs) =>
        endsMs.map((endMs) => ({ row, startMs, durationSeconds: Math.floor((endMs - startMs) / 1000) })),
      )
      .filter(({ durationSeconds }) => durationSeconds >= 0);
  const isStated = ({ durationSeconds }: Period): boolean => fits?.(durationSeconds) ?? true;
  const possible = periodsTo(ends);
  const stated = possible.find(isStated);

  if (
    !stated &&
    columns.duration &&
    fits &&
    !isChargingName(columns.duration.name) &&
    mayCrossClockChange(start, end, startWallMs, endWallMs)
  ) {
    const shifted = periodsTo(ends.flatMap((endMs) => [endMs - HOUR_MS, endMs + HOUR_MS])).find(isStated);
    if (shifted) {
      notes.add(row.line, `the clocks seem to have changed, so the length follows ${quote(columns.duration.name)}.`);
      return shifted;
    }
  }

  const period = stated ?? possible[0];
  const isSwapped =
    (!period || period.durationSeconds * 1000 > LONG_SESSION_DAYS * DAY_MS) && mayBeSwapped(startWallMs, endWallMs);
  if (!period) {
    const clockHint =
      end.zone || startWallMs - endWallMs > HOUR_MS ? "" : " If the clocks went back then, pass --time-zone.";
    throw cellError(
      end.cell,
      `is before the start, ${quote(start.cell.text)}.${isSwapped ? " Day and month may be swapped." : clockHint}`,
    );
  }
  if (isSwapped)
    notes.add(row.line, "day and month may be swapped in the start or the end. The dates were used as written.");
  if (starts.length > 1 || ends.length > 1) notes.add(row.line, REPEATED_TIME);
  if (!stated && columns.duration) {
    // Some exports give the station's zone beside times that are in UTC.
    const hint = start.zone && fits?.((endWallMs - startWallMs) / 1000) ? MAY_BE_UTC : "";
    notes.add(
      row.line,
      `${quote(columns.duration.name)} disagrees with the start and the end, which were used.${hint}`,
    );
  }
  return period;
}

function refuseUnrelatedZones(start: RowTime, end: RowTime): void {
  if (Boolean(start.zone) === Boolean(end.zone) && start.unusedZone === end.unusedZone) return;
  const { cell, unusedZone } = start.zone ? end : start;
  const problem = unusedZone ? `is in the unclear zone ${quote(unusedZone)}` : "has no zone";
  throw cellError(cell, `${problem}, and the session's other time is in another. Pass --time-zone.`);
}

/** Europe, North America and Australia change their clocks early on a Sunday in spring and in autumn. */
function mayCrossClockChange(start: RowTime, end: RowTime, startWallMs: number, endWallMs: number): boolean {
  // A zone's rules, or two different offsets, have counted the change already.
  const offsets = [start.zone, end.zone].map((zone) => (zone?.kind === "iana" ? Number.NaN : zone?.offsetMs));
  if (offsets[0] !== offsets[1]) return false;
  const endDay = new Date(endWallMs);
  const sundayMs = Math.floor(endWallMs / DAY_MS - endDay.getUTCDay()) * DAY_MS;
  return startWallMs < sundayMs + 4 * HOUR_MS && CLOCK_CHANGE_MONTHS.includes(new Date(sundayMs).getUTCMonth());
}
