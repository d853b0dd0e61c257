import { isTimeZone } from "../../domain/time/time-zone.ts";
import { withChoiceNote } from "../../platform/csv/choose-sheet.ts";
import { readTable } from "../../platform/csv/read-table.ts";
import type { Row } from "../../platform/csv/split-rows.ts";
import { printable, quote, TableError } from "../../platform/csv/table-error.ts";
import type { Leg } from "../replay/legs.ts";
import { BadRows } from "./bad-rows.ts";
import { cellOf, isBlank } from "./cell.ts";
import { isSameName, nameRank, ROLES } from "./column-names.ts";
import { type ColumnOptions, findColumns, type SessionColumns, type TimeColumns } from "./find-columns.ts";
import { finishedRows } from "./finished-rows.ts";
import { LineNotes } from "./line-notes.ts";
import { DATE_ORDERS } from "./parse-date.ts";
import { DURATION_UNITS } from "./parse-duration.ts";
import { ENERGY_UNITS, type EnergyUnit } from "./parse-energy.ts";
import { checkPlausible } from "./plausibility.ts";
import { readEnergies } from "./read-energies.ts";
import { readPeriods } from "./read-periods.ts";
import type { Formats, Reading } from "./reading.ts";
import { noteRivalColumns } from "./rival-columns.ts";
import { DECIMAL_MARKS } from "./written-number.ts";

/** Each option is the command-line flag of the same name. */
export interface HistoryOptions extends ColumnOptions, Formats {
  delimiter?: string;
  encoding?: string;
  skipBadRows?: boolean;
}

export interface History {
  /** In the file's order, and never empty. Without any zone, `startMs` counts the wall clock as if it were UTC. */
  sessions: Leg[];
  /** The names of the columns that were read, safe to print. */
  columns: { start: string; end: string; energy: string; unit: EnergyUnit };
  /** What was assumed or left out. Show them to the user. */
  notes: string[];
}

/** Reads recorded charging sessions from a file. Whatever is wrong with the file or options is a `TableError`. */
export async function readHistory(path: string, options: HistoryOptions = {}): Promise<History> {
  const formats = checkedFormats(options);
  const [notes, badRows] = [new LineNotes(), new BadRows()];
  const table = await readTable(path, {
    delimiter: options.delimiter,
    encoding: options.encoding,
    isKnownColumn: (name) => isKnownColumn(name, options),
    onExtraCells: (line, message) => badRows.add({ line, kind: "extra cells", message }),
  });
  // Where most rows have extra cells, that is the fault to name, whatever it does to the others.
  badRows.refuseIfCommon(table.rows.length);
  if (table.rows.length === 0) {
    throw new TableError(`The file holds no finished session: no row of data follows line ${table.header.line}.`);
  }
  const columns = withChoiceNote(table.sheet?.choiceNote, () => findColumns(table, options));
  const units = unitsRow(table.rows, columns);
  const reading: Reading = { table, columns, unitCells: units?.cells ?? [], formats, notes, badRows };
  if (units) notes.add(units.line, "read as a row of units.");

  const periods = readPeriods(finishedRows(table.rows.slice(units ? 1 : 0), reading), reading);
  const energies = readEnergies(periods, reading);
  const sessions = badRows.map(energies.sessions, (session) => {
    checkPlausible(session, reading);
    return session;
  });
  noteRivalColumns(sessions, reading, options);
  const leftOut = badRows.leaveOut(sessions.length, options.skipBadRows ?? false);
  if (sessions.length === 0) throw new TableError(["The file holds no finished session.", ...notes.list()].join(" "));

  return {
    sessions,
    columns: {
      start: printable(nameOf(columns.start)),
      end: printable(columns.end ? nameOf(columns.end) : columns.duration.name),
      energy: printable(
        columns.energy ? columns.energy.name : `${columns.meter.opening.name} to ${columns.meter.closing.name}`,
      ),
      unit: energies.unit,
    },
    notes: [...table.notes, ...notes.list(), ...leftOut],
  };
}

function checkedFormats(options: HistoryOptions): Formats {
  const { timeZone } = options;
  if (timeZone !== undefined && !isTimeZone(timeZone)) {
    throw new TableError(`--time-zone ${quote(timeZone)} is unknown. Use a name such as Europe/Zurich.`);
  }
  return {
    energyUnit: choice(options.energyUnit, ENERGY_UNITS, "--energy-unit"),
    decimalMark: choice(options.decimalMark, DECIMAL_MARKS, "--decimal-mark"),
    dateOrder: choice(options.dateOrder, DATE_ORDERS, "--date-order"),
    durationUnit: choice(options.durationUnit, DURATION_UNITS, "--duration-unit"),
    timeZone,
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
function unitsRow([first]: Row[], { start, end, duration, energy, meter }: SessionColumns): Row | undefined {
  if (!first) return undefined;
  const texts = [start.time, end?.time ?? duration, energy ?? meter?.closing].map((column) =>
    column ? cellOf(first, column).text : "",
  );
  return texts.every(isBlank) || texts.some((text) => /\d/.test(text)) ? undefined : first;
}

function nameOf({ date, time }: TimeColumns): string {
  return date ? `${date.name}+${time.name}` : time.name;
}
