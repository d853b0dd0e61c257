import type { RowOptions } from "./data-rows.ts";
import type { Row } from "./split-rows.ts";

export interface TableOptions extends RowOptions {
  /** One character, or "tab". */
  delimiter?: string;
  /** A WHATWG encoding label, for a file without a byte-order mark. */
  encoding?: string;
  /** Whether a cell names a column that the caller wants. This distinguishes the header from the titles above it. */
  isKnownColumn?: (name: string) => boolean;
  /** Lowers the limit on what a workbook may unpack to. */
  maxUnpackedMib?: number;
}

export interface Table {
  header: Row;
  /**
   * None has more cells than the header, and the cells that a row lacks are blank.
   * Cells are the file's own text: `quote` them before printing.
   */
  rows: Row[];
  /** A comma for a workbook. */
  delimiter: string;
  /** Set for a workbook. */
  sheet?: {
    /** The columns that hold real numbers with a fraction, which are given with a point. Text may have either mark. */
    pointColumns: Set<number>;
    /** Names the sheet, and the others that were not read, if there are any. */
    choiceNote: string | undefined;
  };
  /** What was assumed or left out, for the user to see. */
  notes: string[];
}
