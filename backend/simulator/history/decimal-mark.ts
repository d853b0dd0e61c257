import { quote } from "../../platform/csv/table-error.ts";
import { areSlips } from "./bad-rows.ts";
import { cellError, fileError } from "./cell.ts";
import type { DurationUnit } from "./parse-duration.ts";
import { type EnergyUnit, riseWhDown } from "./parse-energy.ts";
import type { Reading } from "./reading.ts";
import { DECIMAL_MARKS, type DecimalMark, shiftedValues, type WrittenNumber } from "./written-number.ts";

/** A number with a mark in it, and perhaps a currency or a unit beside it. */
const AMOUNT = /^-?\p{Sc}?\s?(\d[\d.,]{0,20}[.,]\d{1,20})\s?(?:\p{Sc}|%|[a-z]{2,3})?$/iu;

/** A session can take this much, but not on the word of another column. */
const DOUBTFUL_SESSION_WH = 1_000_000;

type Quantity = WrittenNumber & { unit?: EnergyUnit | DurationUnit };

/** The mark that was given, or else the one that the numbers show, or else the one that the other columns show. */
export function decideMark(numbers: Quantity[], reading: Reading): DecimalMark {
  const { table, formats, notes } = reading;
  const needing = (mark: DecimalMark): WrittenNumber[] =>
    numbers.filter(({ values }) => values[otherMark(mark)] === undefined);
  const votes = { ".": needing("."), ",": needing(",") };
  const shown = votes[","].length > votes["."].length ? "," : votes["."].length > 0 ? "." : undefined;
  const mark = formats.decimalMark ?? markOfSheet(numbers, reading) ?? shown;
  if (mark) {
    const odd = votes[otherMark(mark)];
    if (odd[0] && !areSlips(odd.length, votes[mark].length)) throw fileError(odd[0].cell, notANumberWith(mark));
    return mark;
  }

  const ambiguous = numbers.filter(({ values }) => values["."] !== values[","]);
  if (!ambiguous[0]) return ".";
  const other = markOfOtherColumns(reading);
  if (other && !givesAbsurdValue(numbers, other.mark)) {
    notes.addForFile(
      `"${other.mark}" was read as the decimal mark, as in column ${quote(other.column)}. --decimal-mark changes that.`,
    );
    return other.mark;
  }
  // Locales that group thousands with a point do not separate with commas.
  if (
    table.delimiter === "," &&
    ambiguous.every(({ cell, mayHaveThreePlaces }) => mayHaveThreePlaces && !cell.text.includes(","))
  ) {
    const cause = table.sheet ? "Numbers are stored as text, and" : "The file is comma-separated, so";
    notes.addForFile(`${cause} "." was read as the decimal mark. --decimal-mark changes that.`);
    return ".";
  }
  throw fileError(
    ambiguous[0].cell,
    'could have decimals or thousands, and no other row settles it. Name the decimal mark: --decimal-mark "." or --decimal-mark ",".',
  );
}

/** A workbook's real numbers are given with a point. That says nothing about the columns that hold text. */
function markOfSheet(numbers: WrittenNumber[], { table }: Reading): DecimalMark | undefined {
  const names = new Set(Array.from(table.sheet?.pointColumns ?? [], (at) => table.header.cells[at]));
  return numbers.some(({ cell }) => names.has(cell.column)) ? "." : undefined;
}

/** A price and an energy can be formatted differently, so a borrowed mark must give values that make sense. */
function givesAbsurdValue(numbers: Quantity[], mark: DecimalMark): boolean {
  const byLine = Map.groupBy(numbers, ({ cell }) => cell.line);
  return byLine.values().some((row) => {
    const ambiguous = row.filter(({ values }) => values["."] !== values[","]);
    if (ambiguous.some(({ cell, mayHaveThreePlaces }) => !mayHaveThreePlaces && cell.text.includes(mark))) return true;
    const grouped = ambiguous.find(({ cell }) => !cell.text.includes(mark));
    if (grouped?.unit === "h") return true;
    if (grouped?.unit !== "kWh" && grouped?.unit !== "MWh") return false;
    // Two numbers in a row are a meter's readings, which may be large as long as their difference is not.
    const [closing = 0n, opening = 0n] = row.map(({ values }) => values[mark]).reverse();
    return riseWhDown([opening, grouped.unit], [closing, grouped.unit]) >= DOUBTFUL_SESSION_WH;
  });
}

/** Undefined if no column shows a mark, or if they show both. */
function markOfOtherColumns({ table, columns }: Reading): { mark: DecimalMark; column: string } | undefined {
  // "14.30" is a time of day, and version numbers and coordinates have a point in every language.
  const isNoEvidence = table.header.cells.map(
    (name, at) =>
      table.sheet?.pointColumns.has(at) ||
      at === columns.start.time.index ||
      at === columns.end?.time.index ||
      /version|firmware|ocpp|protocol|\b(lat|lon|lng)|gps/i.test(name),
  );
  const columnByMark = new Map<DecimalMark, string>();
  for (const { cells } of table.rows) {
    for (const [at, text] of cells.entries()) {
      const digits = isNoEvidence[at] ? undefined : AMOUNT.exec(text)?.[1];
      if (digits === undefined) continue;
      const values = shiftedValues(digits, 0);
      const mark = DECIMAL_MARKS.find(
        (one) => digits.includes(one) && values[one] !== undefined && values[otherMark(one)] === undefined,
      );
      if (mark && !columnByMark.has(mark)) columnByMark.set(mark, table.header.cells[at] ?? "");
    }
  }
  const [only, ...others] = columnByMark;
  return only && others.length === 0 ? { mark: only[0], column: only[1] } : undefined;
}

function otherMark(mark: DecimalMark): DecimalMark {
  return mark === "." ? "," : ".";
}

function notANumberWith(mark: DecimalMark): string {
  return `is not a number with the decimal mark "${mark}". Check --decimal-mark.`;
}

export function valueWithMark({ cell, values }: WrittenNumber, mark: DecimalMark): bigint {
  const value = values[mark];
  if (value === undefined) throw cellError(cell, notANumberWith(mark));
  return value;
}
