import { CsvError, parse } from "csv-parse/sync";
import { TableError } from "./table-error.ts";

export interface Row {
  /** The line of the file on which the row begins, from 1. */
  line: number;
  cells: string[];
}

/** Splits text into its non-blank rows of trimmed cells. Broken quoting ends them early, and is the `fault`. */
export function splitRows(text: string, delimiter: string): { rows: Row[]; fault?: TableError } {
  const rows: Row[] = [];
  let line = 1;
  const collect = (record: string[]): null => {
    // The parser leaves the quotes on a cell that goes on after its closing one: padding, or else a stray quote.
    const cells = record.map((cell) => (/\s$/.test(cell) ? cell.trim().replace(/^"(.*)"$/s, "$1") : cell).trim());
    if (cells.some((cell) => /^"[^"\n]*\n/.test(cell))) throw brokenQuote(line);
    if (cells.some(Boolean)) rows.push({ line, cells });
    line += record.join("").split("\n").length;
    return null;
  };

  try {
    parse(text, {
      delimiter,
      record_delimiter: "\n",
      relax_column_count: true,
      relax_quotes: true,
      ltrim: true,
      on_record: collect,
    });
    return { rows };
  } catch (error) {
    if (error instanceof TableError) return { rows, fault: error };
    if (!(error instanceof CsvError)) throw error;
    return { rows, fault: brokenQuote(line) };
  }
}

export function brokenQuote(line: number): TableError {
  return new TableError(`Line ${line}: a quotation mark opens a cell and is not closed at the end of that cell.`);
}
