import type { Table } from "../../platform/csv/parse-table.ts";
import { quote, TableError } from "../../platform/csv/table-error.ts";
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

export type ColumnOptions = Partial<Record<`${Role}Column`, string>>;

/** A session's end is a time or a duration, and its energy an amount or the rise from `meterStart`. */
export interface SessionColumns {
  start: TimeColumns;
  end: TimeColumns;
  endIsDuration: boolean;
  energy: Column;
  meterStart?: Column;
}

/** An end is preferred to a duration, and an energy to meter readings, unless a flag says otherwise. */
export function findColumns(table: Table, options: ColumnOptions): SessionColumns {
  const typed = (role: Role): string | undefined => options[`${role}Column`];
  function find(role: Role): Column {
    const name = typed(role);
    if (name !== undefined) return namedColumn(table, name, role);
    return bestColumn(columnsOf(table), role) ?? throwMissing(table, `No ${roleWords(role)} column was found`, role);
  }
  function isReplaced(usual: Role, others: Role[]): boolean {
    const asked = others.find((role) => typed(role) !== undefined);
    if (asked && typed(usual) !== undefined) throw new TableError(`Pass ${flag(usual)} or ${flag(asked)}, not both.`);
    if (asked || typed(usual) !== undefined) return asked !== undefined;
    const isPresent = (role: Role): boolean => table.header.cells.some((name) => nameRank(name, role) !== undefined);
    return !isPresent(usual) && others.every(isPresent);
  }

  const start = findTimeColumns(table, "start", options.startColumn);
  const endIsDuration = isReplaced("end", ["duration"]);
  const end = endIsDuration ? { time: find("duration") } : findTimeColumns(table, "end", options.endColumn);
  const meterStart = isReplaced("energy", ["meterStart", "meterStop"]) ? find("meterStart") : undefined;
  const energy = find(meterStart ? "meterStop" : "energy");
  refuseSame(start.time, end.time, "start", endIsDuration ? "duration" : "end");
  if (meterStart) refuseSame(meterStart, energy, "meterStart", "meterStop");
  return { start, end, endIsDuration, energy, meterStart };
}

function refuseSame(one: Column, other: Column, ...roles: [Role, Role]): void {
  if (one.index !== other.index) return;
  throw new TableError(
    `${quote(one.name)} is both ${roles.map(roleWords).join(" and ")}. Check ${roles.map(flag).join(" and ")}.`,
  );
}

function roleWords(role: Role): string {
  return role.replace(/[A-Z]/, (initial) => ` ${initial.toLowerCase()}`);
}

function flag(role: Role): string {
  return `--${roleWords(role).replace(" ", "-")}-column`;
}

/** `typed` is a column's name, or "DATE+TIME" for two. */
function findTimeColumns(table: Table, role: "start" | "end", typed: string | undefined): TimeColumns {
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
  // A column with a matching name is chosen even if its cells are unreadable: their error helps the user most.
  return { time: bestColumn(columns, role) ?? throwMissing(table, `No ${role} column was found`, role) };
}

function columnsOf(table: Table): Column[] {
  return table.header.cells.map((name, index) => ({ index, name }));
}

/** Judged by the cells, not the name: a "Start Date" often holds the time too, and a "Start Time" the date. */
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
  if (best.length > 1) throw ambiguityError(best, role);
  return best[0];
}

function namedColumn(table: Table, typed: string, role: Role): Column {
  const columns = columnsOf(table);
  const exact = columns.filter((column) => column.name === typed);
  const matches = exact.length > 0 ? exact : columns.filter((column) => isSameName(typed, column.name));
  if (matches.length > 1) throw ambiguityError(matches, role);
  return matches[0] ?? throwMissing(table, `No column is named ${quote(typed)}`, role);
}

function ambiguityError(columns: Column[], role: Role): TableError {
  const names = columns.map((column) => column.name);
  const fix = new Set(names).size === 1 ? "Rename all but one" : `Choose one with ${flag(role)}`;
  return new TableError(`Several columns could be the ${roleWords(role)}: ${quotedList(names)}. ${fix}.`);
}

function throwMissing({ header }: Table, problem: string, role: Role): never {
  const fix = header.cells.length === 1 ? "Name the separator with --delimiter" : `Name it with ${flag(role)}`;
  throw new TableError(`${problem}. The header, on line ${header.line}, has ${quotedList(header.cells)}. ${fix}.`);
}

function quotedList(names: string[]): string {
  const shown = names.slice(0, NAMES_LISTED).map((name) => quote(name));
  return shown.join(", ") + (names.length > NAMES_LISTED ? ", …" : "");
}
