import { TableError } from "../../platform/csv/table-error.ts";

/** A fault of one row, which --skip-bad-rows may leave out. Any other `TableError` always stops the run. */
export class RowError extends TableError {
  readonly line: number;
  /** The same for all rows that have the same fault. */
  readonly kind: string;

  constructor(line: number, kind: string, message: string) {
    super(message);
    this.line = line;
    this.kind = kind;
  }
}

/** Collects the rows that cannot be read, because only all of them together show whether the file is at fault. */
export class BadRows {
  // Not the errors themselves, whose stack traces would fill the heap.
  readonly #faults: Pick<RowError, "line" | "kind" | "message">[] = [];
  readonly #rowsByKind = new Map<string, number>();

  /** Maps the rows, and sets aside each for which `read` throws a `RowError`. */
  map<From, To>(rows: From[], read: (row: From) => To): To[] {
    const kept: To[] = [];
    for (const row of rows) {
      try {
        kept.push(read(row));
      } catch (error) {
        if (!(error instanceof RowError)) throw error;
        this.add(error);
      }
    }
    return kept;
  }

  add({ line, kind, message }: Pick<RowError, "line" | "kind" | "message">): void {
    this.#faults.push({ line, kind, message });
    this.countTowards(kind);
  }

  /** Also for a row that is kept, but shows a milder form of the fault. */
  countTowards(kind: string): void {
    this.#rowsByKind.set(kind, (this.#rowsByKind.get(kind) ?? 0) + 1);
  }

  /** Throws if the faults so far are those of the file, and not of a few rows. */
  refuseIfCommon(keptCount: number): void {
    const faults = this.#faults.sort((a, b) => a.line - b.line);
    const half = (keptCount + faults.length) / 2;
    const common = faults.find(({ kind }) => (this.#rowsByKind.get(kind) ?? 0) > half);
    const named = common ?? (keptCount === 0 ? faults[0] : undefined);
    const reason = common ? "most rows have this fault" : "no row can be read";
    if (named) throw new TableError(`${named.message} --skip-bad-rows does not help, because ${reason}.`);
  }

  /** One note for each bad row, in the order of their lines. Throws unless they may be left out. */
  leaveOut(keptCount: number, isAllowed: boolean): string[] {
    this.refuseIfCommon(keptCount);
    const faults = this.#faults;
    const [first] = faults;
    if (!first) return [];
    if (isAllowed) return faults.map(({ message }) => `${message} The row was left out.`);
    const which = faults.length === 1 ? "this row" : `all ${faults.length} bad rows`;
    throw new TableError(`${first.message} To leave out ${which}, pass --skip-bad-rows.`);
  }
}

/** Whether so few values disagree with the others that they are slips. More mean that the file mixes two formats. */
export function areSlips(disagreeing: number, agreeing: number): boolean {
  return disagreeing * 10 <= agreeing;
}
