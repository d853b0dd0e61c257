import { lineNote } from "../../platform/csv/line-note.ts";
import { readTable } from "../../platform/csv/read-table.ts";
import type { Row } from "../../platform/csv/split-rows.ts";
import { printable, quote, TableError } from "../../platform/csv/table-error.ts";
import { type Cell, cellError, isBlank, plainText } from "./cell.ts";
import { isSameName, nameRank, ROLES } from "./column-names.ts";
import { DATE_ORDERS } from "./date-order.ts";
import { DECIMAL_MARKS } from "./decimal-mark.ts";
import { type Column, type ColumnOptions, findColumns, type TimeColumns } from "./find-columns.ts";
import { DURATION_UNITS, type DurationOptions, durationUnitIn, readDurations } from "./read-durations.ts";
import {
  ENERGY_UNITS,
  type EnergyCell,
  type EnergyOptions,
  type EnergyUnit,
  readEnergies,
  unitIn,
} from "./read-energies.ts";
import { type Period, type PeriodOptions, readPeriods, readStarts, type TimeCell } from "./read-periods.ts";

/** Each option is the command-line flag of the same name. */
export interface HistoryOptions extends ColumnOptions, DurationOptions, EnergyOptions, PeriodOptions {
  delimiter?: string;
  encoding?: string;
}

export interface History {
  /** In the file's order, and never empty. Without any zone, `startMs` counts the wall clock as if it were UTC. */
  sessions: { line: number; startMs: number; durationSeconds: number; energyWh: number }[];
  /** The names of the columns that were read, safe to print. */
  columns: { start: string; end: string; energy: string; unit: EnergyUnit };
  /** What was assumed or left out. Show them to the user. */
  notes: string[];
}

interface SessionCells {
  line: number;
  start: TimeCell;
  end: TimeCell;
  energy: EnergyCell;
}

/** Reads recorded charging sessions from a CSV file. Whatever is wrong with the file or options is a `TableError`. */
export async function readHistory(path: string, options: HistoryOptions = {}): Promise<History> {
  const energyUnit = choice(options.energyUnit, ENERGY_UNITS, "--energy-unit");
  const decimalMark = choice(options.decimalMark, DECIMAL_MARKS, "--decimal-mark");
  const dateOrder = choice(options.dateOrder, DATE_ORDERS, "--date-order");
  const durationUnit = choice(options.durationUnit, DURATION_UNITS, "--duration-unit");

  const table = await readTable(path, { ...options, isKnownColumn: (name) => isKnownColumn(name, options) });
  const { start, end, endIsDuration, energy, meterStart } = findColumns(table, options);
  const units = unitsRow(table.rows, [start.time, end.time, energy]);
  const unitText = (column: string): string => units?.cells[table.header.cells.indexOf(column)] ?? "";
  const { rows, notes } = finishedSessions(
    table.rows.slice(units ? 1 : 0).map((row) => ({
      line: row.line,
      start: timeCell(row, start),
      end: timeCell(row, end),
      energy: { ...cellOf(row, energy), opening: meterStart && cellOf(row, meterStart) },
    })),
    endIsDuration,
  );
  if (rows.length === 0) throw new TableError(["The file holds no finished session.", ...notes].join(" "));

  const formats = { decimalMark, dateOrder, timeZone: options.timeZone, delimiter: table.delimiter };
  const sharedDate = end.date !== undefined && end.date.index === start.date?.index;
  const namedUnit = durationUnitIn(unitText(end.time.name)) ?? durationUnitIn(end.time.name);
  const times = endIsDuration
    ? periodsByDuration(rows, { ...formats, durationUnit, namedUnit })
    : readPeriods(rows, { ...formats, sharedDate });
  const energies = readEnergies(
    rows.map((row) => row.energy),
    { ...formats, energyUnit, namedUnit: (column) => unitIn(unitText(column)) ?? unitIn(column) },
  );

  return {
    sessions: times.periods.map((period, at) => ({
      line: rows[at]?.line ?? 0,
      ...period,
      energyWh: energies.energiesWh[at] ?? 0,
    })),
    columns: {
      start: printable(nameOf(start)),
      end: printable(nameOf(end)),
      energy: printable(meterStart ? `${meterStart.name} to ${energy.name}` : energy.name),
      unit: energies.unit,
    },
    notes: [
      ...table.notes,
      ...lineNote(units ? [units.line] : [], "read as a row of units."),
      ...notes,
      ...new Set([...times.notes, ...energies.notes]),
    ],
  };
}

function periodsByDuration(
  rows: SessionCells[],
  options: PeriodOptions & Parameters<typeof readDurations>[1],
): { periods: Period[]; notes: string[] } {
  const starts = readStarts(
    rows.map((row) => row.start),
    options,
  );
  const { durationsSeconds, notes } = readDurations(
    rows.map((row) => row.end),
    options,
  );
  return {
    periods: starts.startsMs.map((startMs, at) => ({ startMs, durationSeconds: durationsSeconds[at] ?? 0 })),
    notes: [...starts.notes, ...notes],
  };
}

/** The values come from a command line, so their types prove nothing. */
function choice<T extends string>(value: string | undefined, allowed: readonly T[], flag: string): T | undefined {
  const found = allowed.find((name) => name.toLowerCase() === value?.toLowerCase());
  if (value === undefined || found) return found;
  throw new TableError(`${flag} takes ${allowed.map((name) => quote(name)).join(" or ")}, not ${quote(value)}.`);
}

function isKnownColumn(name: string, options: HistoryOptions): boolean {
  return ROLES.some((role) => {
    const typed = options[`${role}Column`];
    if (typed === undefined) return nameRank(name, role) !== undefined;
    return [typed, ...typed.split("+")].some((part) => isSameName(part, name));
  });
}

/** Loggers put a second header row, of units, below the names. */
function unitsRow([first]: Row[], columns: Column[]): Row | undefined {
  return first && columns.every((column) => !/\d/.test(cellOf(first, column).text)) ? first : undefined;
}

function finishedSessions(all: SessionCells[], endIsDuration: boolean): { rows: SessionCells[]; notes: string[] } {
  const rows: SessionCells[] = [];
  const [summary, open, unmetered]: [number[], number[], number[]] = [[], [], []];
  for (const row of all) {
    if (isBlank(row.start.text)) {
      if (row !== all.at(-1) || !(endIsDuration || isBlank(row.end.text)))
        throw cellError(row.start, "is blank: a session needs a start.");
      summary.push(row.line);
    } else if (isBlank(row.end.text)) open.push(row.line);
    else if (isBlank(row.energy.text) || isBlank(row.energy.opening?.text ?? "0")) unmetered.push(row.line);
    else rows.push(row);
  }
  const notes = [
    ...lineNote(summary, "left out as a summary, having neither start nor end."),
    ...lineNote(open, "left out as still open, having no end."),
    ...lineNote(unmetered, "left out because the energy is blank. Write 0 for an empty session."),
  ];
  return { rows, notes };
}

function cellOf(row: Row, column: Column): Cell {
  return { line: row.line, column: column.name, text: plainText(row.cells[column.index] ?? "") };
}

function timeCell(row: Row, columns: TimeColumns): TimeCell {
  return { ...cellOf(row, columns.time), date: columns.date && cellOf(row, columns.date) };
}

function nameOf({ date, time }: TimeColumns): string {
  return date ? `${date.name}+${time.name}` : time.name;
}
