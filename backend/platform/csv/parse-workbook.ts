import { openWorkbook } from "../spreadsheet/open-workbook.ts";
import type { Sheet } from "../spreadsheet/sheet.ts";
import { dataRows } from "./data-rows.ts";
import { type Header, HeaderSearch } from "./find-header.ts";
import { LIMITS } from "./limits.ts";
import { lineNote } from "./line-note.ts";
import { filledCount, widthOf } from "./split-rows.ts";
import type { Table, TableOptions } from "./table.ts";
import { quote, TableError } from "./table-error.ts";

const SEARCHED_SHEETS = 20;

/** Reads the first visible sheet that has a table. Throws `TableError`. */
export function parseWorkbook(bytes: Uint8Array, options: TableOptions): Table {
  const sheets = openWorkbook(bytes, options.maxUnpackedMib ?? LIMITS.unpackedMib).slice(0, SEARCHED_SHEETS);
  const search = new HeaderSearch(options.isKnownColumn);
  const found = chooseSheet(sheets, search, options.isKnownColumn ? 2 : 0);
  if (!found && sheets.every((sheet) => sheet.rows().next().done))
    throw new TableError("The workbook's visible sheets are empty.");

  const { source: sheet, row } = search.confirm(found, sheets);
  const data = dataRows(sheet.rows(), row, undefined, options);
  const { hasFractions, commaNumberLines, uncalculatedLines } = sheet.findings;
  return {
    header: { line: row.line, cells: row.cells.slice(0, widthOf(row)) },
    rows: data.rows,
    delimiter: ",",
    decimalMark: hasFractions || commaNumberLines.size === 0 ? "." : undefined,
    notes: [
      `The sheet ${quote(sheet.name)} was read.`,
      ...data.notes,
      ...lineNote(hasFractions ? [...commaNumberLines] : [], "a number with a comma is stored as text. Check it."),
      ...lineNote([...uncalculatedLines], "a formula has no saved result, and was taken as blank."),
    ],
  };
}

/** A cover sheet can have a known word or a few rows too, so it is chosen only if no later sheet is more like a table. */
function chooseSheet(sheets: Sheet[], search: HeaderSearch, enoughKnown: number): Header<Sheet> | undefined {
  let best: { header: Header<Sheet>; score: number } | undefined;
  for (const sheet of sheets) {
    const header = search.find([sheet]);
    if (!header) continue;
    const hasRows = sheet.rows().some((row) => row.line > header.row.line);
    if (hasRows && header.known >= enoughKnown && filledCount(header.row) > 1) return header;
    const score = Math.min(header.known, 2) + (hasRows ? 1.5 : 0);
    if (!best || score > best.score) best = { header, score };
  }
  return best?.header;
}
