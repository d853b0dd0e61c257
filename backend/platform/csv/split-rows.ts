import { LIMITS, LimitCheck } from "./limits.ts";
import { TableError } from "./table-error.ts";

export interface Row {
  /** The line of the file on which the row begins, or its number in a sheet. From 1. */
  line: number;
  cells: string[];
}

/**
 * Yields the non-blank rows of trimmed cells, and reads no further than it is asked to. Throws `TableError`.
 * csv-parse cannot stop inside a row, and builds an error object for each row of another width, which takes seconds.
 */
export function* splitRows(text: string, delimiter: string): Generator<Row> {
  const limits = new LimitCheck();
  // Blank lines at the end of the file count towards no limit.
  const end = text.trimEnd().length;
  let at = 0;
  let line = 1;

  while (at < end) {
    const row: Row = { line, cells: [] };
    const rowStart = at;
    let lineEnd = endOfLine(text, at);
    do {
      limits.checkRow(row.line, row.cells.length, lineEnd - rowStart);
      while (at < lineEnd && text[at] !== delimiter && /\s/.test(text.charAt(at))) at++;
      const cellStart = at;
      const closing = text[at] === '"' ? closingQuote(text, at, row.line) : undefined;
      const spansLines = closing !== undefined && closing > lineEnd;
      at = closing ?? at;
      for (; at > lineEnd; line++) lineEnd = endOfLine(text, lineEnd + 1);
      while (at < lineEnd && text[at] !== delimiter) at++;

      // A cell that goes on after its closing quotation mark was not quoted: the marks are part of its text.
      const isQuoted = closing !== undefined && text.slice(closing + 1, at).trim() === "";
      if (spansLines && !isQuoted) throw brokenQuote(row.line);
      const cell = isQuoted ? text.slice(cellStart + 1, closing).replaceAll('""', '"') : text.slice(cellStart, at);
      row.cells.push(cell.trim());
    } while (at++ < lineEnd);

    limits.addRow(row.line, row.cells.length, lineEnd - rowStart);
    if (row.cells.some(Boolean)) yield row;
    line++;
  }
}

function endOfLine(text: string, from: number): number {
  const end = text.indexOf("\n", from);
  return end < 0 ? text.length : end;
}

function closingQuote(text: string, opening: number, line: number): number {
  let at = text.indexOf('"', opening + 1);
  while (at >= 0 && text[at + 1] === '"') at = text.indexOf('"', at + 2);
  if (at < 0 || at - opening > LIMITS.rowCharacters) throw brokenQuote(line);
  return at;
}

export function brokenQuote(line: number): TableError {
  return new TableError(`Line ${line}: a quotation mark opens a cell and is not closed at the end of that cell.`);
}

/** Up to the last cell that is filled. */
export function widthOf({ cells }: Row): number {
  return cells.findLastIndex(Boolean) + 1;
}

export function filledCount({ cells }: Row): number {
  return cells.reduce((count, cell) => (cell ? count + 1 : count), 0);
}
