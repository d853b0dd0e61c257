import { dataRows } from "./data-rows.ts";
import { decodeText } from "./decode-text.ts";
import { HeaderSearch } from "./find-header.ts";
import { splitRows, widthOf } from "./split-rows.ts";
import type { Table, TableOptions } from "./table.ts";
import { quote, TableError } from "./table-error.ts";

const DELIMITERS = [",", ";", "\t", "|"];
const DELIMITER_NAMES = new Map([
  ["tab", "\t"],
  ["\\t", "\t"],
]);

/** Reads CSV as spreadsheets and people save it. Throws `TableError`. */
export function parseCsv(bytes: Uint8Array, options: TableOptions): Table {
  const { text, notes } = decodeText(bytes, options.encoding);
  if (text.trim() === "") throw new TableError("The file is empty.");
  refuseJson(text.trimStart().slice(0, 65_536));

  const declared = /^"?sep=(.)/i.exec(text)?.[1];
  const given = options.delimiter === undefined ? declared : checkedDelimiter(options.delimiter);
  const sources = (given === undefined ? DELIMITERS : [given]).map((delimiter) => ({
    delimiter,
    rows: () => splitRows(text, delimiter),
  }));
  const search = new HeaderSearch(options.isKnownColumn);
  const { source, row } = search.confirm(search.find(sources), sources);
  const data = dataRows(source.rows(), row, source.delimiter, options);
  return {
    header: { line: row.line, cells: row.cells.slice(0, widthOf(row)) },
    rows: data.rows,
    delimiter: source.delimiter,
    notes: [...notes, ...data.notes],
  };
}

/** By how it begins: a heading such as "[kWh]" or "{id}" does not begin like this. */
function refuseJson(start: string): void {
  if (!/^(\{\s*["}]|\[\s*([[\]{"]|-?[\d.]+\s*,))/.test(start)) return;
  const kind = /^[^\n]*[}\]][ \t]*\n\s*[{[]/.test(start) ? "JSON Lines" : "JSON";
  throw new TableError(`The file is ${kind}, not a table. Export it as CSV or .xlsx, with a header row.`);
}

function checkedDelimiter(name: string): string {
  const delimiter = DELIMITER_NAMES.get(name.toLowerCase()) ?? name;
  if (/^[^"\r\n]$/.test(delimiter)) return delimiter;
  throw new TableError(`--delimiter takes one character or "tab", not ${quote(name)}.`);
}
