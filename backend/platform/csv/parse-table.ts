import { dataRows } from "./data-rows.ts";
import { decodeText } from "./decode-text.ts";
import { findHeader, type HeaderOptions } from "./find-header.ts";
import { type Row, splitRows } from "./split-rows.ts";
import { TableError } from "./table-error.ts";

const MAX_LINES = 200_000;
const MAX_LINE_LENGTH = 65_536;
const MAX_COLUMNS = 250;

export interface TableOptions extends HeaderOptions {
  /** A WHATWG encoding label, for a file without a byte-order mark. */
  encoding?: string;
}

export interface Table {
  header: Row;
  /** Each has as many cells as the header. Cells are the file's own text: `quote` them before printing. */
  rows: Row[];
  delimiter: string;
  /** What was assumed or left out, for the user to see. */
  notes: string[];
}

/** Reads CSV as spreadsheets and people save it. Throws `TableError`. */
export function parseTable(bytes: Uint8Array, options: TableOptions = {}): Table {
  const { text, notes } = decodeText(bytes, options.encoding);
  if (text.trim() === "") throw new TableError("The file is empty.");
  const body = text.slice(0, endOfLastRow(text));
  const lines = body.split("\n", MAX_LINES + 1);
  if (lines.length > MAX_LINES) throw new TableError(`The file has more than ${MAX_LINES} lines, the limit. Split it.`);
  const long = lines.findIndex((line) => line.length > MAX_LINE_LENGTH);
  if (long >= 0) throw new TableError(`Line ${long + 1} has more than ${MAX_LINE_LENGTH} characters, the limit.`);

  const { delimiter, header } = findHeader(body, options);
  const names = header.cells.slice(0, header.cells.findLastIndex(Boolean) + 1);
  if (names.length > MAX_COLUMNS) throw new TableError(`The file has more than ${MAX_COLUMNS} columns, the limit.`);

  const { rows, fault } = splitRows(body, delimiter);
  if (fault) throw fault;
  const data = dataRows(rows, header, delimiter);
  return { header: { line: header.line, cells: names }, rows: data.rows, delimiter, notes: [...notes, ...data.notes] };
}

/** Not `trimEnd`, which would take the last row's closing tabs too. */
function endOfLastRow(text: string): number {
  const end = text.indexOf("\n", text.trimEnd().length);
  return end < 0 ? text.length : end;
}
