import { quote, TableError } from "../../platform/csv/table-error.ts";

/** A value, with its line and column for error messages. */
export interface Cell {
  line: number;
  column: string;
  text: string;
}

export function cellError(cell: Cell, problem: string): TableError {
  return new TableError(`Line ${cell.line}, column ${quote(cell.column)}: ${quote(cell.text)} ${problem}`);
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
