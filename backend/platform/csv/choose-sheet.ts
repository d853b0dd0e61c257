import type { Sheet } from "../spreadsheet/sheet.ts";
import type { Header, HeaderSearch } from "./find-header.ts";
import { filledCount } from "./split-rows.ts";
import { quote, TableError } from "./table-error.ts";

/** Longer sheets count as equally long, so that none is parsed in full only to be passed over. */
const COUNTED_ROWS = 1000;
const SHEETS_NAMED = 5;

interface Candidate {
  header: Header<Sheet>;
  rowCount: number;
  /** A cover sheet can have a known word or a few rows too. */
  likeness: number;
}

/** Of the sheets most like a table, the one with the most known names, then with the most rows, then the first. */
export function chooseSheet(sheets: Sheet[], search: HeaderSearch): Header<Sheet> | undefined {
  const candidates: Candidate[] = [];
  for (const sheet of sheets) {
    try {
      const header = search.find([sheet]);
      if (header) candidates.push(candidateOf(header));
    } catch (error) {
      // A large or damaged sheet behind a table must not keep that table from being read.
      const hasTable = candidates.some(({ header, rowCount }) => rowCount > 0 && search.isConvincing(header));
      if (!(error instanceof TableError && hasTable)) throw error;
    }
  }
  candidates.sort((a, b) => b.likeness - a.likeness || b.header.known - a.header.known || b.rowCount - a.rowCount);
  return candidates[0]?.header;
}

function candidateOf(header: Header<Sheet>): Candidate {
  let rowCount = 0;
  try {
    for (const { line } of header.source.rows()) if (line > header.row.line && ++rowCount === COUNTED_ROWS) break;
  } catch (error) {
    if (!(error instanceof TableError)) throw error;
    // The faulty row counts. If this sheet is chosen, reading it meets the fault again.
    rowCount++;
  }
  const likeness = Math.min(header.known, 2) + (rowCount > 0 ? 1.5 : 0) + (filledCount(header.row) > 1 ? 0.25 : 0);
  return { header, rowCount, likeness };
}

/** Undefined if there are no other sheets. */
export function choiceNote(chosen: Sheet, others: Sheet[]): string | undefined {
  if (others.length === 0) return undefined;
  const names = others.slice(0, SHEETS_NAMED).map(({ name }) => quote(name));
  const more = others.length > SHEETS_NAMED ? ` and ${others.length - SHEETS_NAMED} more` : "";
  return (
    `Only the sheet ${quote(chosen.name)} was read, not ${names.join(", ")}${more}. ` +
    "To read another sheet, save it as a file of its own."
  );
}

/** Runs `read`, and adds the note to its refusal, as the cause may be that the wrong sheet was chosen. */
export function withChoiceNote<Result>(note: string | undefined, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw note && error instanceof TableError ? new TableError(`${error.message} ${note}`) : error;
  }
}
