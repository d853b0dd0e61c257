import { LIMITS, tooManyColumns } from "./limits.ts";
import { lineNote } from "./line-note.ts";
import { isClearRemark, isLoneText, readsAsRemark } from "./remarks.ts";
import { brokenQuote, filledCount, type Row, widthOf } from "./split-rows.ts";
import { TableError } from "./table-error.ts";
import { findTotals, hasTotalLabel } from "./totals.ts";

/** Only the end of the file shows which rows are totals or remarks. So many may wait beyond the caller's limit. */
const MAX_UNDECIDED_ROWS = 100;

export interface RowOptions {
  /** The most rows of data, and what the refusal calls them, as "vehicles". */
  rowLimit?: { count: number; noun: string };
  /** Whether a column's cell makes a row of data by itself, as a vehicle's name does. */
  isEnoughAlone?: (heading: string) => boolean;
  /** Hears of a row with more cells than the header, which is then left out. Without it, the file is refused. */
  onExtraCells?: (line: number, message: string) => void;
}

/** Keeps the rows below the header that hold data. A sheet has no `delimiter`. Throws `TableError`. */
export function dataRows(
  all: Iterable<Row>,
  header: Row,
  delimiter: string | undefined,
  { rowLimit, isEnoughAlone, onExtraCells }: RowOptions,
): { rows: Row[]; notes: string[] } {
  const width = widthOf(header);
  const standsAlone = header.cells.map((heading) => isEnoughAlone?.(heading) ?? false);
  const canHaveFooter = width > (isEnoughAlone ? 1 : 2);
  const body: Row[] = [];
  const comments: number[] = [];
  let footerStart: number | undefined;
  let labelledCount = 0;

  const isShort = (row: Row): boolean => (delimiter ? row.cells.length < width : filledCount(row) === 1);

  /** For a row of lone text: whether it is a thing's name, and not a remark. */
  function isName(row: Row, above: Row): boolean {
    const at = row.cells.findIndex(Boolean);
    const text = row.cells[at] ?? "";
    if (!standsAlone[at] || hasTotalLabel(above, standsAlone)) return false;
    const isBelowBlankLine = row.line > above.line + 1;
    // With all its delimiters, it was written as one of the table's rows.
    if (!isBelowBlankLine && !isShort(row)) return !isClearRemark(text);
    if (isBelowBlankLine && delimiter && isShort(row) && !isShort(above)) return false;
    return !readsAsRemark(text, isBelowBlankLine);
  }

  /** A name shows that the table goes on, unless the footer is set apart or clearly one. */
  function endsFooter(row: Row, above: Row, start: number): boolean {
    const [last, first] = [body[start - 1], body[start]];
    if (!last || !first || !isName(row, above)) return false;
    const isSetApart = first.line > last.line + 1 || hasTotalLabel(last, standsAlone);
    return !isSetApart && (!isShort(row) || !isClearRemark(first.cells.find(Boolean) ?? ""));
  }

  /** The rows of a supposed footer are data after all, except for the clear remarks. */
  function reopenTable(start: number): void {
    for (const row of body.splice(start)) {
      if (isClearRemark(row.cells.find(Boolean) ?? "")) comments.push(row.line);
      else body.push(row);
    }
  }

  function fitsHeader(row: Row): boolean {
    const fault = findExtraCells(row, header, delimiter);
    if (fault && !onExtraCells) throw new TableError(fault);
    if (fault) onExtraCells?.(row.line, fault);
    return !fault;
  }

  for (const row of rowsBelow(header, all)) {
    if (delimiter) refuseHiddenRows(row, width, delimiter);
    if (width > 2 && isShort(row) && /^#\D/.test(row.cells[0] ?? "")) {
      comments.push(row.line);
      continue;
    }

    const above = body.at(-1);
    if (!isLoneText(row)) footerStart = undefined;
    else if (canHaveFooter && above) {
      if (footerStart === undefined) footerStart = isName(row, above) ? undefined : body.length;
      else if (endsFooter(row, above, footerStart)) {
        reopenTable(footerStart);
        footerStart = undefined;
      }
    }
    if (hasTotalLabel(row, standsAlone)) labelledCount++;
    else if (footerStart === undefined && !fitsHeader(row)) continue;
    body.push(row);

    if (!rowLimit) continue;
    const undecided = labelledCount + body.length - (footerStart ?? body.length);
    if (body.length - Math.min(undecided, MAX_UNDECIDED_ROWS) > rowLimit.count) refuseExtraRows(body, rowLimit);
  }

  const footer = body.splice(footerStart ?? body.length);
  const totals = new Set(findTotals(body, standsAlone, width));
  const rows = body.filter((row) => !totals.has(row) && (labelledCount === 0 || fitsHeader(row)));
  if (rowLimit) refuseExtraRows(rows, rowLimit);

  const lastFull = rows.findLastIndex((row) => !isLoneText(row));
  // Among names, such a row may also be the heading of a group.
  const lone = canHaveFooter && lastFull >= 0 ? rows.slice(isEnoughAlone ? 0 : lastFull + 1).filter(isLoneText) : [];
  const short = delimiter ? rows.filter((row) => row.cells.length < width) : [];
  const wide = rows.filter((row) => widthOf(row) > width);
  for (const { cells } of rows) cells.length = Math.min(cells.length, width);
  return {
    rows,
    notes: [
      ...lineNote(linesOf(totals), "left out as a row of totals."),
      ...lineNote([...comments, ...linesOf(footer)], "left out as a remark."),
      ...lineNote(linesOf(lone), "only one cell is filled. It was read as data, not as a remark."),
      ...lineNote(linesOf(short), "fewer cells than the header; the last ones were taken as blank."),
      ...lineNote(linesOf(wide), "cells to the right of the last heading were left out."),
    ],
  };
}

/** Joined exports and printed pages repeat the header, and the titles with it. Those repeats are skipped. */
function* rowsBelow(header: Row, all: Iterable<Row>): Generator<Row> {
  const heading = new Set<string>();
  for (const row of all) {
    if (row.cells.length > LIMITS.columns && widthOf(row) > LIMITS.columns) throw tooManyColumns(row.line);
    const fingerprint = row.cells.filter(Boolean).join("\0").toLowerCase();
    if (row.line <= header.line) heading.add(fingerprint);
    else if (!heading.has(fingerprint)) yield row;
  }
}

function refuseExtraRows(rows: Row[], { count, noun }: { count: number; noun: string }): void {
  const extra = rows[count];
  if (extra) throw new TableError(`Line ${extra.line}: the file has more than ${count} ${noun}, the limit. Split it.`);
}

/** In a sheet, a cell cannot push its neighbours into the wrong columns. */
function findExtraCells(row: Row, header: Row, delimiter: string | undefined): string | undefined {
  if (!delimiter || row.cells.length <= header.cells.length || widthOf(row) <= widthOf(header)) return undefined;
  return (
    `Line ${row.line} has ${row.cells.length} cells, but the header on line ${header.line} has ${widthOf(header)}. ` +
    `Put quotation marks around a cell that holds the delimiter, or check --delimiter.`
  );
}

/** Two stray quotation marks are valid CSV, and would hide every row between them in one cell. */
function refuseHiddenRows(row: Row, width: number, delimiter: string): void {
  const holdsRow = (cell: string): boolean => cell.includes("\n") && cell.split(delimiter).length >= Math.max(width, 3);
  const isMostlyData = (cell: string): boolean => cell.replace(/\D/g, "").length > cell.length / 4;
  if (row.cells.some((cell) => holdsRow(cell) && isMostlyData(cell))) throw brokenQuote(row.line);
}

function linesOf(rows: Iterable<Row>): number[] {
  return Array.from(rows, (row) => row.line);
}
