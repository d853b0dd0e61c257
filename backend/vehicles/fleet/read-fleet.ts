import { withChoiceNote } from "../../platform/csv/choose-sheet.ts";
import { lineNote } from "../../platform/csv/line-note.ts";
import { parseTable, type Table } from "../../platform/csv/parse-table.ts";
import { TableError } from "../../platform/csv/table-error.ts";
import { Problem } from "../../platform/problem.ts";
import { type FleetColumn, findColumns, namesVehicle, readUnitsRow } from "./columns.ts";
import { readHeading } from "./headings.ts";

/** An import is one write, and on SQLite the chargers' messages wait until it ends. */
const MAX_VEHICLES = 500;
/** The server answers nobody while it reads. 500 vehicles in 100 columns take half of this. */
const MAX_UNPACKED_MIB = 4;

export type FleetFile = Pick<Table, "rows" | "notes"> & { columns: FleetColumn[] };

/** Reads CSV or an .xlsx workbook. Throws `Problem`. */
export function readFleet(file: Uint8Array, encoding?: string): FleetFile {
  try {
    const table = parseTable(file, {
      encoding,
      isKnownColumn: (heading) => Boolean(readHeading(heading)),
      isEnoughAlone: (heading) => namesVehicle(readHeading(heading)),
      rowLimit: { count: MAX_VEHICLES, noun: "vehicles" },
      maxUnpackedMib: MAX_UNPACKED_MIB,
    });
    const { rows, notes, sheet } = table;
    const found = withChoiceNote(sheet?.choiceNote, () => findColumns(table));
    const units = readUnitsRow(found.columns, rows[0]);
    if (units) rows.shift();
    if (rows.length === 0) throw new TableError("The file has headings, but no vehicles.");
    const allNotes = [...notes, ...found.notes, ...lineNote(units ? [units.line] : [], "read as a row of units.")];
    return { rows, columns: units?.columns ?? found.columns, notes: allNotes.map(withoutFlags) };
  } catch (error) {
    throw error instanceof TableError ? new Problem("invalid", "invalidFleet", withoutFlags(error.message)) : error;
  }
}

/** The table reader's messages name command-line flags, which the API does not have. */
function withoutFlags(message: string): string {
  return message.replace(", or check --delimiter", "").replace("--encoding", "`encoding`");
}
