import { type Row, splitRows } from "./split-rows.ts";
import { quote, TableError } from "./table-error.ts";

const DELIMITERS = [",", ";", "\t", "|"];
const DELIMITER_NAMES = new Map([
  ["tab", "\t"],
  ["\\t", "\t"],
]);
const SEARCHED_LINES = 100;
const SEARCHED_CHARACTERS = 256 * 1024;

export interface HeaderOptions {
  /** One character, or "tab". */
  delimiter?: string;
  /** Whether a cell names a column that the caller wants. This distinguishes the header from the titles above it. */
  isKnownColumn?: (name: string) => boolean;
}

/** Finds the delimiter and the header together: the row with the most known names, else the first wide row. */
export function findHeader(text: string, options: HeaderOptions): { delimiter: string; header: Row } {
  const lines = text.slice(0, SEARCHED_CHARACTERS).split("\n", SEARCHED_LINES);
  const declared = /^"?sep=(.)/i.exec(lines[0] ?? "")?.[1];
  const given = options.delimiter === undefined ? declared : checkedDelimiter(options.delimiter);

  const splits = (given === undefined ? DELIMITERS : [given]).flatMap((delimiter) =>
    splitRows(lines.join("\n"), delimiter).rows.map((header) => ({ delimiter, header })),
  );
  const widths = splits.map(({ header }) => filledCount(header)).filter((width) => width > 1);
  const usualWidth = widths.sort((a, b) => a - b)[Math.floor(widths.length / 2)] ?? 1;
  const candidates = splits.map(({ delimiter, header }) => ({
    delimiter,
    header,
    known: header.cells.filter((cell) => options.isKnownColumn?.(cell)).length,
    wide: Number(filledCount(header) > (usualWidth * 2) / 3),
  }));
  const [best] = candidates.sort(
    (a, b) =>
      b.known - a.known ||
      b.wide - a.wide ||
      a.header.line - b.header.line ||
      filledCount(b.header) - filledCount(a.header),
  );
  if (!best) throw new TableError(`The first ${SEARCHED_LINES} lines hold no readable header.`);
  return best;
}

function filledCount(row: Row): number {
  return row.cells.filter(Boolean).length;
}

function checkedDelimiter(name: string): string {
  const delimiter = DELIMITER_NAMES.get(name.toLowerCase()) ?? name;
  if (/^[^"\r\n]$/.test(delimiter)) return delimiter;
  throw new TableError(`--delimiter takes one character or "tab", not ${quote(name)}.`);
}
