import type { Row } from "../../platform/csv/split-rows.ts";
import { quote, TableError } from "../../platform/csv/table-error.ts";
import { RowError } from "./bad-rows.ts";

export interface Column {
  index: number;
  name: string;
}

/** A value, with its line and column for error messages. */
export interface Cell {
  line: number;
  column: string;
  text: string;
}

export function cellOf(row: Row, column: Column): Cell {
  return { line: row.line, column: column.name, text: plainText(row.cells[column.index] ?? "") };
}

/** The cell's row is bad. By default, problems that differ only in the values that they quote are of one kind. */
export function cellError(cell: Cell, problem: string, kind = cell.column + problem.split('"', 1)[0]): RowError {
  return new RowError(cell.line, kind, describe(cell, problem));
}

/** The cell shows a fault of the whole file, which leaving out its row would hide. */
export function fileError(cell: Cell, problem: string): TableError {
  return new TableError(describe(cell, problem));
}

function describe(cell: Cell, problem: string): string {
  return `Line ${cell.line}, column ${quote(cell.column)}: ${quote(cell.text)} ${problem}`;
}

/** Empty, or one of the ways in which exports write "no value". */
export function isBlank(text: string): boolean {
  return /^(|[-–—]+|#?n\/?a|na[nt]|null|none|\\N)$/i.test(text);
}

/** Drops what spreadsheets add to a value: odd spaces, direction marks, and the `'…` or `="…"` that keeps it text. */
export function plainText(text: string): string {
  return text
    .normalize("NFKC")
    .replace(/\p{Cf}/gu, "")
    .replace(/^'|^="(.*)"$/, "$1")
    .replace(/\s+/g, " ")
    .trim();
}

/** Lower case without accents, for comparing names. */
export function foldCase(text: string): string {
  return text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
}
