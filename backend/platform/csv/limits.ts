import { TableError } from "./table-error.ts";

export const MIB = 1024 * 1024;

export const LIMITS = {
  fileMib: 32,
  /** What the parts of a workbook that are read may unpack to, together. */
  unpackedMib: 128,
  lines: 200_000,
  rowCharacters: 65_536,
  columns: 250,
  /** Spreadsheets save blank cells to the right of a table, so a row may have more cells than there are columns. */
  rowCells: 1024,
  /** Blank ones included. */
  cells: 5_000_000,
  /** A workbook stores a text once, however many cells show it, so its size does not bound this. */
  characters: 32 * MIB,
};

export class LimitError extends TableError {}

/** Checks the limits as a file is read. Each method throws `LimitError`. */
export class LimitCheck {
  #cells = 0;
  #characters = 0;

  /** For a row that may be unfinished. */
  checkRow(line: number, cells: number, characters: number): void {
    if (line > LIMITS.lines) throw new LimitError(`The file has more than ${LIMITS.lines} lines, the limit. Split it.`);
    if (characters > LIMITS.rowCharacters)
      throw new LimitError(`Line ${line} has more than ${LIMITS.rowCharacters} characters, the limit.`);
    if (cells > LIMITS.rowCells) throw tooManyColumns(line);
  }

  addRow(line: number, cells: number, characters: number): void {
    this.checkRow(line, cells, characters);
    this.#cells += cells;
    this.#characters += characters;
    if (this.#cells > LIMITS.cells) throw tooMuch(line, "cells");
    if (this.#characters > LIMITS.characters) throw tooMuch(line, "characters");
  }
}

export function tooManyColumns(line: number): LimitError {
  return new LimitError(`Line ${line} has more than ${LIMITS.columns} columns, the limit.`);
}

function tooMuch(line: number, what: "cells" | "characters"): LimitError {
  return new LimitError(`By line ${line} the file has more than ${LIMITS[what]} ${what}, the limit. Split it.`);
}

/** A longer cell is not the name of a column. */
export const MAX_HEADING_LENGTH = 200;
