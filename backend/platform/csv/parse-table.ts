import { isWorkbook } from "../spreadsheet/open-workbook.ts";
import { parseCsv } from "./parse-csv.ts";
import { parseWorkbook } from "./parse-workbook.ts";
import type { Table, TableOptions } from "./table.ts";

export type { Table, TableOptions };

/** Reads CSV or an .xlsx workbook, whichever the bytes are. Throws `TableError`. */
export function parseTable(bytes: Uint8Array, options: TableOptions = {}): Table {
  return isWorkbook(bytes) ? parseWorkbook(bytes, options) : parseCsv(bytes, options);
}
