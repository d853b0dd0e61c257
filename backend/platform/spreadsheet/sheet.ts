import { LimitCheck } from "../csv/limits.ts";
import type { Row } from "../csv/split-rows.ts";
import { CellText } from "./cell-text.ts";
import { MergedDates } from "./merged-dates.ts";
import { formattedText, type NumberFormat, timeText } from "./number-formats.ts";
import { scanXmlInSteps } from "./scan-xml.ts";
import { damagedWorkbook } from "./workbook-error.ts";
import { columnOf } from "./xlsx-parts.ts";

/** What the sheets of a workbook share. */
export interface SharedParts {
  strings: string[];
  numberFormats: NumberFormat[];
  isFrom1904: boolean;
}

interface Cell {
  column: number;
  type: string;
  style: number;
  hasFormula: boolean;
}

export class Sheet {
  readonly name: string;
  /** About the rows that have been read. */
  readonly findings = {
    /** By column, the last line that holds a real number with a fraction. */
    lastFractionLines: new Map<number, number>(),
    /** By column, the lines that hold a number with a comma as text. */
    commaNumberLines: new Map<number, number[]>(),
    uncalculatedLines: new Set<number>(),
  };
  readonly #unpack: () => Buffer;
  readonly #shared: SharedParts;
  readonly #rowsRead: Row[] = [];
  #unread: Generator<Row> | undefined;
  #fault: unknown;

  constructor(name: string, unpack: () => Buffer, shared: SharedParts) {
    this.name = name;
    this.#unpack = unpack;
    this.#shared = shared;
  }

  /** False for a sheet that has not been looked at. */
  get isKnownEmpty(): boolean {
    return this.#unread !== undefined && !this.#fault && this.#rowsRead.length === 0;
  }

  /** Yields the non-blank rows as text. The size that a sheet claims to have is never used. Throws `TableError`. */
  *rows(): Generator<Row> {
    for (let at = 0; ; at++) {
      const row = this.#rowsRead[at] ?? this.#nextRow();
      if (!row) return;
      yield row;
    }
  }

  /** The search for the header starts from the top several times, but the XML is parsed only once. */
  #nextRow(): Row | undefined {
    if (this.#fault) throw this.#fault;
    try {
      this.#unread ??= this.#readRows(this.#unpack());
      const next = this.#unread.next();
      if (next.done) return undefined;
      this.#rowsRead.push(next.value);
      return next.value;
    } catch (error) {
      this.#fault = error;
      throw error;
    }
  }

  *#readRows(xml: Buffer): Generator<Row> {
    const limits = new LimitCheck();
    const text = new CellText();
    const mergedDates = new MergedDates(xml);
    const finished: Row[] = [];
    let row: Row = { line: 0, cells: [] };
    let cell: Cell = { column: -1, type: "n", style: 0, hasFormula: false };
    let characters = 0;

    const steps = scanXmlInSteps(xml, {
      open(name, attribute) {
        text.open(name);
        if (name === "f") cell.hasFormula = true;
        if (name === "row") {
          const line = Number(attribute("r") ?? row.line + 1);
          if (!Number.isInteger(line) || line <= row.line)
            throw damagedWorkbook(`the row after ${row.line} is out of order`);
          row = { line, cells: [] };
          cell.column = -1;
          characters = 0;
        }
        if (name !== "c") return;
        const column = columnOf(attribute("r")) ?? cell.column + 1;
        cell = { column, type: attribute("t") ?? "n", style: Number(attribute("s") ?? 0), hasFormula: false };
      },
      text: (piece) => text.add(piece),
      close: (name) => {
        text.close(name);
        // Blank rows and cells count towards no limit: formatting a whole column or row saves them all.
        if (name === "row" && row.cells.length > 0) {
          mergedDates.fill(row);
          limits.addRow(row.line, row.cells.length, characters);
          finished.push(row);
        }
        const value = name === "c" ? this.#textOf(cell, text.take(), row.line) : "";
        if (!value) return;
        characters += value.length;
        limits.checkRow(row.line, cell.column + 1, characters);
        while (row.cells.length < cell.column) row.cells.push("");
        row.cells[cell.column] = value;
      },
    });

    try {
      for (const _ of steps) yield* finished.splice(0);
    } catch (error) {
      // The rows above a fault come first, as they may hold the header or an earlier fault.
      yield* finished;
      throw error;
    }
  }

  #textOf({ column, type, style, hasFormula }: Cell, stored: string, line: number): string {
    const { strings, numberFormats, isFrom1904 } = this.#shared;
    if (stored === "") {
      if (hasFormula && type !== "str") this.findings.uncalculatedLines.add(line);
      return "";
    }
    if (type === "b") return stored === "1" || stored === "true" ? "TRUE" : "FALSE";
    if (type === "d") return stored.replace(/Z$/, "");
    if (type === "n" && Number.isFinite(Number(stored))) {
      const format = numberFormats[style] ?? { kind: "number" };
      if (format.kind !== "number") return timeText(Number(stored), format.kind, isFrom1904);
      const number = formattedText(stored, format);
      if (number.includes(".")) this.findings.lastFractionLines.set(column, line);
      return number;
    }

    const text = type === "s" ? strings[Number(stored)] : stored;
    if (text === undefined) throw damagedWorkbook(`a text on line ${line} is missing`);
    if (/^-?[\d. ]{1,20},\d+( ?\p{L}{1,3})?$/u.test(text)) {
      const lines = this.findings.commaNumberLines.get(column) ?? [];
      lines.push(line);
      this.findings.commaNumberLines.set(column, lines);
    }
    return text;
  }
}
