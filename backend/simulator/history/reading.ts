import type { Table } from "../../platform/csv/parse-table.ts";
import type { BadRows } from "./bad-rows.ts";
import type { SessionColumns } from "./find-columns.ts";
import type { LineNotes } from "./line-notes.ts";
import type { DateOrder } from "./parse-date.ts";
import type { DurationUnit } from "./parse-duration.ts";
import type { EnergyUnit } from "./parse-energy.ts";
import type { DecimalMark } from "./written-number.ts";

/** What the user said about the file. Each is the command-line flag of the same name. */
export interface Formats {
  dateOrder?: DateOrder;
  decimalMark?: DecimalMark;
  /** The unit of a bare number, and of the first part of "1:30". Overrides the unit in the column's name. */
  durationUnit?: DurationUnit;
  /** Overrides the unit in the column's name. */
  energyUnit?: EnergyUnit;
  /** The IANA zone of times that name none. Without it they are compared as they stand. */
  timeZone?: string;
}

/** What every step of reading one file shares. */
export interface Reading {
  table: Table;
  columns: SessionColumns;
  /** The cells of the row of units, if the file has one. */
  unitCells: string[];
  formats: Formats;
  notes: LineNotes;
  badRows: BadRows;
}
