import type { Table } from "../../platform/csv/parse-table.ts";
import { quote, TableError } from "../../platform/csv/table-error.ts";
import { type Column, cellOf, isBlank } from "./cell.ts";
import {
  isArrivalName,
  isBareOffsetName,
  isChargingName,
  isCreationName,
  isDateName,
  isDepartureName,
  isSameName,
  isZoneName,
  mayBeMoneyName,
  nameRank,
  type Role,
} from "./column-names.ts";
import { unitIn } from "./parse-energy.ts";
import { type TimeShape, timeShape } from "./parse-time.ts";

const SAMPLED_CELLS = 50;
const NAMES_LISTED = 30;

/** Where a row's start or end is: in one column, or with its date in another. */
export interface TimeColumns {
  time: Column;
  date?: Column;
  zone?: Column;
}

type Shape = TimeShape | "blank";

export type ColumnOptions = Partial<Record<`${Role}Column`, string>>;

/** With an end, the duration only checks it. With an energy, the meter's readings only check it. */
export type SessionColumns = { start: TimeColumns } & (
  | { end: TimeColumns; duration?: Column }
  | { end?: undefined; duration: Column }
) &
  ({ energy: Column; meter?: MeterColumns } | { energy?: undefined; meter: MeterColumns });

export interface MeterColumns {
  opening: Column;
  closing: Column;
}

/** An end is preferred to a duration, and an energy to meter readings, unless a flag says otherwise. */
export function findColumns(table: Table, options: ColumnOptions & { energyUnit?: string }): SessionColumns {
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

  // A column that only checks another is not worth a refusal, so the first of equals will do.
  const findCheck = (role: Role): Column | undefined => bestColumns(columnsOf(table), role)[0];

  const start = findTimeColumns(table, "start", options.startColumn);
  const length = isReplaced("end", ["duration"])
    ? { duration: find("duration") }
    : { end: findTimeColumns(table, "end", options.endColumn), duration: findCheck("duration") };
  if (length.end) refuseSame(start.time, length.end.time, "start", "end");
  else refuseSame(start.time, length.duration, "start", "duration");

  if (isReplaced("energy", ["meterStart", "meterStop"])) {
    const meter = { opening: find("meterStart"), closing: find("meterStop") };
    refuseSame(meter.opening, meter.closing, "meterStart", "meterStop");
    return { start, ...length, meter };
  }
  const [opening, closing] = [findCheck("meterStart"), findCheck("meterStop")];
  const meter = opening && closing && { opening, closing };
  if (options.energyColumn !== undefined) return { start, ...length, energy: find("energy"), meter };

  // A column that names its unit is surely energy, and one that does not may be a price.
  const named = columnsOf(table).filter(({ name }) => nameRank(name, "energy") !== undefined);
  const { energyUnit } = options;
  const hasUnit = (column: Column): boolean => namesEnergyUnit(table, column, energyUnit);
  const sure = named.filter((column) => hasUnit(column) || (energyUnit !== undefined && !mayBeMoneyName(column.name)));
  const isFilled = (column: Column): boolean => sampleOf(table, column).length > 0;
  const energy = bestColumn(sure.filter(isFilled), "energy");
  if (energy) return { start, ...length, energy, meter };
  const registers = meter ? [meter.opening, meter.closing] : [];
  if (meter && named.length > 0 && registers.some(hasUnit) && registers.every(isFilled)) {
    return { start, ...length, meter: { opening: find("meterStart"), closing: find("meterStop") } };
  }
  const unpriced = named.filter((column) => !mayBeMoneyName(column.name) && isFilled(column));
  return { start, ...length, energy: bestColumn(unpriced, "energy") ?? find("energy"), meter };
}

/** A column that names another unit than the flag does is not the one that the user meant. */
function namesEnergyUnit(table: Table, column: Column, givenUnit: string | undefined): boolean {
  const units = [column.name, ...sampleOf(table, column)].flatMap((text) => unitIn(text) ?? []);
  return units.some((unit) => givenUnit === undefined || unit.toLowerCase() === givenUnit.toLowerCase());
}

function refuseSame(one: Column, other: Column, ...roles: [Role, Role]): void {
  if (one.index !== other.index) return;
  throw new TableError(
    `${quote(one.name)} is both ${roles.map(roleWords).join(" and ")}. Check ${roles.map(flag).join(" and ")}.`,
  );
}

export function roleWords(role: Role): string {
  return role.replace(/[A-Z]/, (initial) => ` ${initial.toLowerCase()}`);
}

export function flag(role: Role): string {
  return `--${roleWords(role).replace(" ", "-")}-column`;
}

function findTimeColumns(table: Table, role: "start" | "end", typed: string | undefined): TimeColumns {
  // An "Offset" of 5 or 12 could be anything, but one of "+05:00" is a zone.
  const holdsZones = (column: Column): boolean =>
    !isBareOffsetName(column.name) || !sampleOf(table, column).some((text) => /^[\d:.,]*[1-9]/.test(text));
  const zoneOf = (owner: "start" | "end" | "row"): Column | undefined =>
    columnsOf(table).find((column) => isZoneName(column.name, owner) && holdsZones(column));
  return {
    ...findDateAndTime(table, role, typed),
    zone: zoneOf(role) ?? zoneOf("row") ?? zoneOf("start") ?? zoneOf("end"),
  };
}

/** `typed` is a column's name, or "DATE+TIME" for two. */
function findDateAndTime(table: Table, role: "start" | "end", typed: string | undefined): TimeColumns {
  const columns = columnsOf(table);
  const named = columns.filter(
    ({ name }) => isDateName(name) || (nameRank(name, role) ?? nameRank(name, "start")) !== undefined,
  );
  const shapes = new Map(named.map((column) => [column, shapeOf(table, column)]));
  const shaped = (...wanted: Shape[]): Column[] =>
    named.filter((column) => wanted.some((one) => one === shapes.get(column)));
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

  // A record is created before its session starts, and also for a session that never does.
  const hasRealStart = shaped("full", "clock", "date", "blank").some(
    ({ name }) => nameRank(name, role) !== undefined && !isCreationName(name),
  );
  const full = shaped("full").filter(({ name }) => !(hasRealStart && isCreationName(name)));
  const time =
    bestColumn(withoutTwins(table, bestColumns(withoutPlans(full, columns), role)), role) ??
    bestColumn(withoutPlans(shaped("clock"), columns), role);
  if (time) return shapeOf(table, time) === "clock" ? withDate(time) : { time };
  // A column with a matching name is chosen even if its cells are unreadable: their error helps the user most.
  return { time: bestColumn(columns, role) ?? throwMissing(table, `No ${role} column was found`, role) };
}

/** A workbook may hold one timestamp twice, to show it once as a date and once as a time. */
function withoutTwins({ rows }: Table, [first, ...others]: Column[]): Column[] {
  if (!first) return [];
  const moment = (text = ""): string => text.replace("T00:00:00", "");
  const differs = ({ index }: Column): boolean =>
    rows.some(({ cells }) => moment(cells[index]) !== moment(cells[first.index]));
  return [first, ...others.filter(differs)];
}

/** Beside the session's own end, and with no arrival to match it, a departure is the one that the driver planned. */
function withoutPlans(times: Column[], all: Column[]): Column[] {
  const others = times.filter(({ name }) => !isDepartureName(name));
  const hasEnd = others.some(({ name }) => nameRank(name, "end") !== undefined && !isChargingName(name));
  return hasEnd && !all.some(({ name }) => isArrivalName(name)) ? others : times;
}

export function columnsOf(table: Table): Column[] {
  return table.header.cells.map((name, index) => ({ index, name }));
}

/** The first cells that are filled. */
function sampleOf(table: Table, column: Column): string[] {
  return table.rows
    .values()
    .filter((row) => row.cells[column.index])
    .map((row) => cellOf(row, column).text)
    .filter((text) => !isBlank(text))
    .take(SAMPLED_CELLS)
    .toArray();
}

/** Judged by the cells, not the name: a "Start Date" often holds the time too, and a "Start Time" the date. */
function shapeOf(table: Table, column: Column): Shape | undefined {
  const shapes = sampleOf(table, column).map(timeShape);
  if (shapes.length === 0) return "blank";
  const countOf = (shape: TimeShape): number => shapes.filter((one) => one === shape).length;
  if (countOf("clock") > countOf("full")) return "clock";
  if (countOf("full") > 0) return "full";
  // Midnight throughout is a date that a database wrote as a timestamp.
  return shapes.includes("date") || shapes.includes("midnight") ? "date" : undefined;
}

function bestColumns(columns: Column[], role: Role): Column[] {
  const ranks = columns.map((column) => nameRank(column.name, role) ?? Number.POSITIVE_INFINITY);
  const bestRank = Math.min(...ranks);
  return Number.isFinite(bestRank) ? columns.filter((_, at) => ranks[at] === bestRank) : [];
}

function bestColumn(columns: Column[], role: Role): Column | undefined {
  const best = bestColumns(columns, role);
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
