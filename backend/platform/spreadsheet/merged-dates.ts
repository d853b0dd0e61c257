import { MIB } from "../csv/limits.ts";
import type { Row } from "../csv/split-rows.ts";
import { columnOf } from "./xlsx-parts.ts";

/** Enough for a merged cell on every second line of the longest sheet. */
const SEARCHED_BYTES = 4 * MIB;
const RANGE = /mergeCell ref="([A-Z]{1,3})(\d+):[A-Z]{1,3}(\d+)"/g;

/** A date that is merged over several rows is stored only in the first. Other cells are not copied: a figure would count twice. */
export class MergedDates {
  readonly #byFirstLine = new Map<number, { column: number; lastLine: number }[]>();
  readonly #open = new Map<number, { text: string; lastLine: number }>();

  /** The ranges follow the rows, so they are looked up before the rows are parsed. */
  constructor(sheetXml: Buffer) {
    const start = sheetXml.indexOf('mergeCell ref="');
    const ranges = start < 0 ? "" : sheetXml.toString("latin1", start, start + SEARCHED_BYTES);
    for (const [, letters, first, last] of ranges.matchAll(RANGE)) {
      const onLine = this.#byFirstLine.get(Number(first)) ?? [];
      onLine.push({ column: columnOf(letters) ?? 0, lastLine: Number(last) });
      this.#byFirstLine.set(Number(first), onLine);
    }
  }

  /** Call it with each row in turn. */
  fill({ line, cells }: Row): void {
    for (const [column, { text, lastLine }] of this.#open) {
      if (line > lastLine) this.#open.delete(column);
      else if (cells[column] === "") cells[column] = text;
    }
    for (const { column, lastLine } of this.#byFirstLine.get(line) ?? []) {
      const text = cells[column] ?? "";
      if (/^\d{1,4}[./-]\d\d?[./-]\d{1,4}$/.test(text)) this.#open.set(column, { text, lastLine });
    }
  }
}
