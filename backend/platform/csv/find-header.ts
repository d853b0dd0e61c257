import { LIMITS, LimitError, MAX_HEADING_LENGTH } from "./limits.ts";
import { filledCount, type Row } from "./split-rows.ts";
import { TableError } from "./table-error.ts";

const SEARCHED_LINES = 100;
/** How far a header is looked for in order to say where it is. */
const REPORTED_LINES = 10_000;
/** Judging a name is slow, and a header has far fewer cells above it than this. */
const MAX_JUDGED_NAMES = 20_000;

/** One way to read a file's rows: text with one delimiter, or a sheet. */
export interface RowSource {
  /** From the top, each time it is called. */
  rows(): Iterable<Row>;
}

export interface Header<Source> {
  source: Source;
  row: Row;
  /** How many of its names the caller knows. */
  known: number;
}

/** Distinguishes a header from the titles above it, by the names that the caller knows. */
export class HeaderSearch {
  readonly #judged = new Map<string, boolean>();
  readonly #isKnownColumn: ((name: string) => boolean) | undefined;

  constructor(isKnownColumn?: (name: string) => boolean) {
    this.#isKnownColumn = isKnownColumn;
  }

  /** The row with the most known names, else the first wide row. Undefined if the searched lines are blank. */
  find<Source extends RowSource>(sources: Source[]): Header<Source> | undefined {
    const faults: TableError[] = [];
    const rows = sources
      .flatMap((source) => Array.from(rowsUpTo(SEARCHED_LINES, source, faults), (row) => ({ source, row })))
      .sort((a, b) => a.row.line - b.row.line || filledCount(b.row) - filledCount(a.row));
    const widths = rows.map(({ row }) => filledCount(row)).filter((width) => width > 1);
    const usualWidth = widths.sort((a, b) => a - b)[Math.floor(widths.length / 2)] ?? 1;
    const isWide = (row: Row): number => Number(filledCount(row) > (usualWidth * 2) / 3);
    const [best] = rows
      .map(({ source, row }) => ({ source, row, known: this.#countKnown(row) }))
      .sort((a, b) => b.known - a.known || isWide(b.row) - isWide(a.row));

    // A wrong delimiter reads a row with too many cells as one cell, which would hide the cause.
    const passedLimit = faults.find((fault) => fault instanceof LimitError);
    if (passedLimit && !best?.known && (!best || filledCount(best.row) === 1)) throw passedLimit;
    if (!best && faults[0]) throw faults[0];
    return best;
  }

  /** One known name can be a title's too. */
  isConvincing({ known }: Header<unknown>): boolean {
    return known > 1 || !this.#isKnownColumn;
  }

  /** Returns what was found, unless it is nothing or a title, with the real header further down. */
  confirm<Source extends RowSource>(found: Header<Source> | undefined, sources: Source[]): Header<Source> {
    if (found && this.isConvincing(found)) return found;
    const titleWidth = found?.known ? filledCount(found.row) : 0;
    for (const source of sources) {
      for (const row of rowsUpTo(REPORTED_LINES, source, [])) {
        if (row.line <= SEARCHED_LINES || filledCount(row) <= titleWidth) continue;
        if (this.#countKnown(row) < Math.min(2, filledCount(row))) continue;
        throw new TableError(
          `The header is on line ${row.line}, but only the first ${SEARCHED_LINES} lines are searched for it. ` +
            "Delete the lines above it.",
        );
      }
    }
    if (!found)
      throw new TableError(`The first ${SEARCHED_LINES} lines are blank, and only they are searched for a header.`);
    return found;
  }

  #countKnown({ cells }: Row): number {
    return cells.slice(0, LIMITS.columns).filter((name) => this.#isKnown(name)).length;
  }

  #isKnown(name: string): boolean {
    if (!name || name.length > MAX_HEADING_LENGTH) return false;
    if (!this.#judged.has(name) && this.#judged.size < MAX_JUDGED_NAMES)
      this.#judged.set(name, this.#isKnownColumn?.(name) ?? false);
    return this.#judged.get(name) ?? false;
  }
}

/** A fault only ends the rows: it may come from a wrong delimiter, and the right one will meet it again. */
function* rowsUpTo(lastLine: number, source: RowSource, faults: TableError[]): Generator<Row> {
  try {
    for (const row of source.rows()) {
      if (row.line > lastLine) return;
      yield row;
    }
  } catch (error) {
    if (!(error instanceof TableError)) throw error;
    faults.push(error);
  }
}
