import { openWorkbook } from "../spreadsheet/open-workbook.ts";
import { choiceNote, chooseSheet, withChoiceNote } from "./choose-sheet.ts";
import { dataRows } from "./data-rows.ts";
import { HeaderSearch } from "./find-header.ts";
import { LIMITS } from "./limits.ts";
import { lineNote } from "./line-note.ts";
import { widthOf } from "./split-rows.ts";
import type { Table, TableOptions } from "./table.ts";
import { quote, TableError } from "./table-error.ts";

const SEARCHED_SHEETS = 20;

/** Reads the visible sheet that is most like the table that the caller wants. Throws `TableError`. */
export function parseWorkbook(bytes: Uint8Array, options: TableOptions): Table {
  const visible = openWorkbook(bytes, options.maxUnpackedMib ?? LIMITS.unpackedMib);
  const sheets = visible.slice(0, SEARCHED_SHEETS);
  const search = new HeaderSearch(options.isKnownColumn);
  const found = chooseSheet(sheets, search);
  if (!found && sheets.every((sheet) => sheet.rows().next().done))
    throw new TableError("The workbook's visible sheets are empty.");

  const { source: sheet, row } = search.confirm(found, sheets);
  const note = choiceNote(
    sheet,
    visible.filter((other) => other !== sheet && !other.isKnownEmpty),
  );
  const data = withChoiceNote(note, () => dataRows(sheet.rows(), row, undefined, options));
  const { lastFractionLines, commaNumberLines, uncalculatedLines } = sheet.findings;
  const pointColumns = [...lastFractionLines].filter(([, line]) => line > row.line).map(([column]) => column);
  const mixedLines = new Set(pointColumns.flatMap((column) => commaNumberLines.get(column) ?? []));
  return {
    header: { line: row.line, cells: row.cells.slice(0, widthOf(row)) },
    rows: data.rows,
    delimiter: ",",
    sheet: { pointColumns: new Set(pointColumns), choiceNote: note },
    notes: [
      note ?? `The sheet ${quote(sheet.name)} was read.`,
      ...data.notes,
      ...lineNote(
        [...mixedLines].sort((a, b) => a - b),
        "a number with a comma is stored as text. Check it.",
      ),
      ...lineNote([...uncalculatedLines], "a formula has no saved result, and was taken as blank."),
    ],
  };
}
