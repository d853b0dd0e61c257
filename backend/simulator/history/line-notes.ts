import { lineNote } from "../../platform/csv/line-note.ts";

/** Gathers facts about rows, so that lines with the same fact share one note. */
export class LineNotes {
  readonly #linesByFact = new Map<string, number[]>();

  add(line: number, fact: string): void {
    const lines = this.#linesByFact.get(fact);
    if (!lines) this.#linesByFact.set(fact, [line]);
    else if (lines.at(-1) !== line) lines.push(line);
  }

  /** For what was assumed about the whole file. */
  addForFile(fact: string): void {
    this.#linesByFact.set(fact, []);
  }

  list(): string[] {
    return [...this.#linesByFact].flatMap(([fact, lines]) => (lines.length > 0 ? lineNote(lines, fact) : [fact]));
  }
}
