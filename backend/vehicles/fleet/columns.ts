import type { Row } from "../../platform/csv/split-rows.ts";
import { quote, TableError } from "../../platform/csv/table-error.ts";
import { type Heading, readHeading } from "./headings.ts";

export interface FleetColumn extends Heading {
  at: number;
  heading: string;
}

export const TEMPLATE =
  "\ufeffName,Model,Plate,Battery (kWh),Max AC power (kW),Max DC power (kW),MAC addresses,Notes\r\n" +
  "Van 1,Electric van,AB 123,68,11,115,02:00:00:00:00:01,An example: replace this row\r\n";

/** A vehicle needs a name or a plate, and nothing else. */
export function namesVehicle(heading: Heading | undefined): boolean {
  return heading?.field === "name" || heading?.field === "plate";
}

/** Throws `TableError`. */
export function findColumns({ cells, line }: Row): { columns: FleetColumn[]; notes: string[] } {
  const columns = cells.flatMap((heading, at) => {
    const read = readHeading(heading);
    return read ? [{ ...read, at, heading }] : [];
  });
  if (!columns.some(namesVehicle))
    throw new TableError(`Line ${line} has no column "Name" or "Plate". The template shows the headings.`);
  for (const column of columns) {
    const first = columns.find(({ field }) => field === column.field) ?? column;
    if (first !== column && column.field !== "macAddresses" && column.field !== "notes")
      throw new TableError(
        `The columns ${quote(first.heading)} and ${quote(column.heading)} mean the same. Remove one.`,
      );
  }
  const unknown = cells.filter((heading) => heading && !readHeading(heading)).map((heading) => quote(heading));
  return { columns, notes: unknown.length > 0 ? [`Left out, as no known column: ${unknown.join(", ")}.`] : [] };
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
