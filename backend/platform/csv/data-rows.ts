import { lineNote } from "./line-note.ts";
import { brokenQuote, type Row } from "./split-rows.ts";
import { TableError } from "./table-error.ts";

const TOTAL_LABEL = /^(grand |sub-?)?(totals?|sum|summe|gesamt(summe)?|totaal|totaux|totale|somme)\b/i;

/** Keeps the rows below the header that hold data, each as wide as the header. */
export function dataRows(all: Row[], header: Row, delimiter: string): { rows: Row[]; notes: string[] } {
  const width = header.cells.findLastIndex(Boolean) + 1;
  // Joined exports and printed pages repeat the header, and the titles with it.
  const heading = new Set(all.filter((row) => row.line <= header.line).map(fingerprint));
  const body = all.filter((row) => row.line > header.line && !heading.has(fingerprint(row)));
  for (const row of body) refuseHiddenRows(row, width, delimiter);

  const lastData = body.findLastIndex((row) => !isSingleTextCell(row));
  const isRemark = (row: Row, at: number): boolean =>
    width > 2 && ((at > lastData && lastData >= 0) || (row.cells.length < width && /^#\D/.test(row.cells[0] ?? "")));
  const remarks = new Set(body.filter(isRemark));
  const records = body.filter((row) => !remarks.has(row));
  const totals = new Set(findTotals(records, width));
  const rows = records.filter((row) => !totals.has(row));

  const tooWide = rows.find(({ cells }) => cells.length > header.cells.length && cells.slice(width).some(Boolean));
  if (tooWide) {
    throw new TableError(
      `Line ${tooWide.line} has ${tooWide.cells.length} cells, but the header on line ${header.line} has ${width}. ` +
        `Put quotation marks around a cell that holds the delimiter, or check --delimiter.`,
    );
  }

  const short = rows.filter((row) => row.cells.length < width);
  return {
    rows: rows.map(({ line, cells }) => ({ line, cells: Array.from({ length: width }, (_, at) => cells[at] ?? "") })),
    notes: [
      ...lineNote(linesOf(totals), "left out as a row of totals."),
      ...lineNote(linesOf(remarks), "left out as a remark."),
      ...lineNote(linesOf(short), "fewer cells than the header; the last ones were taken as blank."),
    ],
  };
}

/** A name can begin with "Total" too, so the label alone is not enough: the row must also differ in shape. */
function findTotals(rows: Row[], width: number): Row[] {
  const isLabelled = (row: Row): boolean => TOTAL_LABEL.test(row.cells.find(Boolean) ?? "");
  const ordinary = rows.filter((row) => !isLabelled(row));
  if (ordinary.length === 0) return [];

  const columns = Array.from({ length: width }, (_, at) => ({
    alwaysFilled: ordinary.every((row) => row.cells[at]),
    alwaysNumeric: ordinary.every((row) => /^\d/.test(row.cells[at] ?? "")),
  }));
  const hasGap = (row: Row): boolean => columns.some((column, at) => column.alwaysFilled && !row.cells[at]);
  const isDated = (row: Row): boolean => row.cells.some((cell) => /\d[./-]\w+[./-]\d/.test(cell));
  return rows.filter(
    (row) =>
      isLabelled(row) && ((hasGap(row) && !isDated(row)) || columns[row.cells.findIndex(Boolean)]?.alwaysNumeric),
  );
}

/** Two stray quotation marks are valid CSV, and would hide every row between them in one cell. */
function refuseHiddenRows(row: Row, width: number, delimiter: string): void {
  const holdsRow = (cell: string): boolean => cell.includes("\n") && cell.split(delimiter).length >= Math.max(width, 3);
  const isMostlyData = (cell: string): boolean => cell.replace(/\D/g, "").length > cell.length / 4;
  if (row.cells.some((cell) => holdsRow(cell) && isMostlyData(cell))) throw brokenQuote(row.line);
}

function isSingleTextCell({ cells }: Row): boolean {
  const filled = cells.filter(Boolean);
  return filled.length === 1 && /\p{L}{3}|^[-=*`]+$/u.test(filled[0] ?? "");
}

function fingerprint(row: Row): string {
  return row.cells.filter(Boolean).join("\0").toLowerCase();
}

function linesOf(rows: Iterable<Row>): number[] {
  return Array.from(rows, (row) => row.line);
}
