import type { Table } from "../../csv/parse-table.ts";
import { quote, TableError } from "../../csv/table-error.ts";
import { isBlank, plainText } from "./cell.ts";
import { isDateName, isSameName, nameRank, type Role } from "./column-names.ts";
import { type TimeShape, timeShape } from "./parse-time.ts";

const SAMPLED_ROWS = 50;
const NAMES_LISTED = 30;

export interface Column {
  index: number;
  name: string;
}

/** Where a row's start or end is: in one column, or with its date in another. */
export interface TimeColumns {
  time: Column;
  date?: Column;
}

export function findEnergyColumn(table: Table, typed: string | undefined): Column {
  if (typed !== undefined) return namedColumn(table, typed, "energy");
  return bestColumn(columnsOf(table), "energy") ?? missing(table, "No energy column was found", "energy");
}

/** `typed` is a column's name, or "DATE+TIME" for two. */
export function findTimeColumns(table: Table, role: "start" | "end", typed: string | undefined): TimeColumns {
  const columns = columnsOf(table);
  const shaped = (shape: TimeShape): Column[] => columns.filter((column) => shapeOf(table, column) === shape);
  const withDate = (time: Column): TimeColumns => {
    const dates = shaped("date");
    const shared = dates.filter((column) => isDateName(column.name));
    const date = bestColumn(dates, role) ?? bestColumn(dates, "start") ?? (shared.length === 1 ? shared[0] : undefined);
    return { time, date };
  };

  if (typed?.includes("+") && !columns.some((column) => isSameName(typed, column.name))) {
    const [date = "", ...time] = typed.split("+");
    return { date: namedColumn(table, date, role), time: namedColumn(table, time.join("+"), role) };
  }
  if (typed !== undefined) {
    const column = namedColumn(table, typed, role);
    const shape = shapeOf(table, column);
    const time = shape === "date" ? bestColumn(shaped("clock"), role) : undefined;
    if (time) return { date: column, time };
    return shape === "clock" ? withDate(column) : { time: column };
  }

  const time = bestColumn(shaped("full"), role) ?? bestColumn(shaped("clock"), role);
  if (time) return shapeOf(table, time) === "clock" ? withDate(time) : { time };
  // A fitting name over unreadable cells is still the column: the error about its first cell says the most.
  return { time: bestColumn(columns, role) ?? missing(table, `No ${role} column was found`, role) };
}

function columnsOf(table: Table): Column[] {
  return table.header.cells.map((name, index) => ({ index, name }));
}

/** Names do not tell: a "Start Date" often holds the time too, and a "Start Time" the date. */
function shapeOf(table: Table, column: Column): TimeShape | undefined {
  const filled = table.rows.slice(0, SAMPLED_ROWS).map((row) => plainText(row.cells[column.index] ?? ""));
  const shapes = filled.filter((text) => !isBlank(text)).map(timeShape);
  if (shapes.includes("full")) return "full";
  if (shapes.includes("clock")) return "clock";
  // Midnight throughout is a date that a database wrote as a timestamp.
  return shapes.includes("date") || shapes.includes("midnight") ? "date" : undefined;
}

function bestColumn(columns: Column[], role: Role): Column | undefined {
  const ranks = columns.map((column) => nameRank(column.name, role) ?? Number.POSITIVE_INFINITY);
  const bestRank = Math.min(...ranks);
  if (!Number.isFinite(bestRank)) return undefined;
  const best = columns.filter((_, at) => ranks[at] === bestRank);
  if (best.length > 1) throw tie(best, role);
  return best[0];
}

function namedColumn(table: Table, typed: string, role: Role): Column {
  const columns = columnsOf(table);
  const exact = columns.filter((column) => column.name === typed);
  const matches = exact.length > 0 ? exact : columns.filter((column) => isSameName(typed, column.name));
  if (matches.length > 1) throw tie(matches, role);
  return matches[0] ?? missing(table, `No column is named ${quote(typed)}`, role);
}

function tie(columns: Column[], role: Role): TableError {
  const names = columns.map((column) => column.name);
  const fix = new Set(names).size === 1 ? "Rename all but one" : `Choose one with --${role}-column`;
  return new TableError(`Several columns could be the ${role}: ${listed(names)}. ${fix}.`);
}

function missing({ header }: Table, problem: string, role: Role): never {
  const fix = header.cells.length === 1 ? "Name the separator with --delimiter" : `Name it with --${role}-column`;
  throw new TableError(`${problem}. The header, on line ${header.line}, has ${listed(header.cells)}. ${fix}.`);
}

function listed(names: string[]): string {
  const shown = names.slice(0, NAMES_LISTED).map((name) => quote(name));
  return shown.join(", ") + (names.length > NAMES_LISTED ? ", …" : "");
}
