import { lineNote } from "../../csv/line-note.ts";
import { readTable } from "../../csv/read-table.ts";
import type { Row } from "../../csv/split-rows.ts";
import { printable, quote, TableError } from "../../csv/table-error.ts";
import { type Cell, cellError, isBlank, plainText } from "./cell.ts";
import { isSameName, nameRank, type Role } from "./column-names.ts";
import { DATE_ORDERS } from "./date-order.ts";
import { type Column, findEnergyColumn, findTimeColumns, type TimeColumns } from "./find-columns.ts";
import {
  DECIMAL_MARKS,
  ENERGY_UNITS,
  type EnergyOptions,
  type EnergyUnit,
  readEnergies,
  unitIn,
} from "./read-energies.ts";
import { type PeriodOptions, readPeriods, type TimeCell } from "./read-periods.ts";

const ROLES: readonly Role[] = ["start", "end", "energy"];

/** Each option is the command-line flag of the same name. */
export interface HistoryOptions extends EnergyOptions, PeriodOptions {
  startColumn?: string;
  endColumn?: string;
  energyColumn?: string;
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
  energy: Cell;
}

/** Reads recorded charging sessions from a CSV file. Whatever is wrong with the file or options is a `TableError`. */
export async function readHistory(path: string, options: HistoryOptions = {}): Promise<History> {
  const energyUnit = choice(options.energyUnit, ENERGY_UNITS, "--energy-unit");
  const decimal = choice(options.decimal, DECIMAL_MARKS, "--decimal");
  const dateOrder = choice(options.dateOrder, DATE_ORDERS, "--date-order");

  const table = await readTable(path, { ...options, isKnownColumn: (name) => isKnownColumn(name, options) });
  const start = findTimeColumns(table, "start", options.startColumn);
  const end = findTimeColumns(table, "end", options.endColumn);
  const energy = findEnergyColumn(table, options.energyColumn);
  if (start.time.index === end.time.index) {
    throw new TableError(`${quote(end.time.name)} is both start and end. Check --start-column and --end-column.`);
  }

  const units = unitsRow(table.rows, [start.time, end.time, energy]);
  const namedUnit = unitIn(units?.cells[energy.index] ?? "") ?? unitIn(energy.name);
  const { rows, notes } = finishedSessions(
    table.rows.slice(units ? 1 : 0).map((row) => ({
      line: row.line,
      start: timeCell(row, start),
      end: timeCell(row, end),
      energy: cellOf(row, energy),
    })),
  );
  if (rows.length === 0) throw new TableError(["The file holds no finished session.", ...notes].join(" "));

  const sharedDate = end.date !== undefined && end.date.index === start.date?.index;
  const times = readPeriods(rows, { dateOrder, timeZone: options.timeZone, sharedDate });
  const energies = readEnergies(
    rows.map((row) => row.energy),
    { energyUnit, decimal, namedUnit, delimiter: table.delimiter },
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
      energy: printable(energy.name),
      unit: energies.unit,
    },
    notes: [
      ...table.notes,
      ...lineNote(units ? [units.line] : [], "read as a row of units."),
      ...notes,
      ...times.notes,
      ...energies.notes,
    ],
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

function finishedSessions(all: SessionCells[]): { rows: SessionCells[]; notes: string[] } {
  const rows: SessionCells[] = [];
  const [summary, open, unmetered]: [number[], number[], number[]] = [[], [], []];
  for (const row of all) {
    if (isBlank(row.start.text)) {
      if (row !== all.at(-1) || !isBlank(row.end.text))
        throw cellError(row.start, "is blank: a session needs a start.");
      summary.push(row.line);
    } else if (isBlank(row.end.text)) open.push(row.line);
    else if (isBlank(row.energy.text)) unmetered.push(row.line);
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
