import type { Table } from "../../platform/csv/parse-table.ts";
import type { Row } from "../../platform/csv/split-rows.ts";
import { quote, TableError } from "../../platform/csv/table-error.ts";
import { type Heading, readHeading } from "./headings.ts";

export interface FleetColumn extends Heading {
  at: number;
  heading: string;
  /** Whether it holds a workbook's real numbers, whose point is never a thousands separator. */
  hasDecimalPoint: boolean;
}

export const TEMPLATE =
  "\ufeffName,Model,Plate,Battery (kWh),Max AC power (kW),Max DC power (kW),Min power (kW),Can resume,MAC addresses,Notes\r\n" +
  "Van 1,Electric van,AB 123,68,11,115,,yes,02:00:00:00:00:01,An example: replace this row\r\n";

/** A vehicle needs a name or a plate, and nothing else. */
export function namesVehicle(heading: Heading | undefined): boolean {
  return heading?.field === "name" || heading?.field === "plate";
}

/** Throws `TableError`. */
export function findColumns({ header, sheet }: Table): { columns: FleetColumn[]; notes: string[] } {
  const known = header.cells.flatMap((heading, at) => {
    const read = readHeading(heading);
    return read ? [{ ...read, at, heading, hasDecimalPoint: sheet?.pointColumns.has(at) ?? false }] : [];
  });
  if (!known.some(namesVehicle))
    throw new TableError(`Line ${header.line} has no column "Name" or "Plate". The template shows the headings.`);

  const columns: FleetColumn[] = [];
  const notes: string[] = [];
  for (const column of known) {
    const chosen = chosenFor(column, known);
    if (chosen === column) columns.push(column);
    else notes.push(`The column ${quote(column.heading)} was left out, as ${quote(chosen.heading)} was read instead.`);
  }
  notes.push(...columns.filter(({ clarity }) => clarity === "vague").map(vagueNote));
  const unknown = header.cells.filter((heading) => heading && !readHeading(heading)).map((heading) => quote(heading));
  if (unknown.length > 0) notes.push(`Left out, as no known column: ${unknown.join(", ")}.`);
  return { columns, notes };
}

/** Of the columns with this one's meaning, the clearest, and then the first. Throws if the choice would be blind. */
function chosenFor(column: FleetColumn, all: FleetColumn[]): FleetColumn {
  if (column.field === "macAddresses" || column.field === "notes") return column;
  const rivals = all.filter(({ field }) => field === column.field);
  const chosen =
    rivals.find(({ clarity }) => clarity === "specific") ??
    rivals.find(({ clarity }) => clarity === "bare") ??
    rivals[0] ??
    column;
  if (chosen !== column && (column.clarity === "specific" || column.heading === chosen.heading))
    throw new TableError(
      `The columns ${quote(chosen.heading)} and ${quote(column.heading)} mean the same. Remove one.`,
    );
  return chosen;
}

function vagueNote({ field, heading }: FleetColumn): string {
  const [meaning, other] =
    field === "batteryWh" ? ["battery's size", "seats or load"] : ["greatest DC charging power", "motor's power"];
  return `The column ${quote(heading)} was read as the ${meaning}. If it gives the ${other}, remove it.`;
}

/** Some exports give the units in a row below the headings. Returns the columns with them, if this is such a row. */
export function readUnitsRow(columns: FleetColumn[], row?: Row): { line: number; columns: FleetColumn[] } | undefined {
  const units = columns.map(({ at }) => (row?.cells[at] ?? "").replace(/[()[\]-]/g, "").toLowerCase());
  if (!row || !units.some(Boolean) || !units.every((unit) => /^([km]?wh?)?$/.test(unit))) return undefined;
  if (columns.some((column, index) => namesVehicle(column) && units[index])) return undefined;
  return {
    line: row.line,
    columns: columns.map((column, index) => ({ ...column, unit: units[index] || column.unit })),
  };
}
