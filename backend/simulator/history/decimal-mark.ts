import { type Cell, cellError } from "./cell.ts";

export const DECIMAL_MARKS = [".", ","] as const;
export type DecimalMark = (typeof DECIMAL_MARKS)[number];

export interface WrittenNumber {
  cell: Cell;
  /** The value for each decimal mark. Undefined if the cell is no number with that mark. */
  values: Record<DecimalMark, bigint | undefined>;
  /** Whether three decimal places would be ordinary in its unit. */
  mayHaveThreePlaces: boolean;
}

/** The number times 10^shift, rounded down, under each decimal mark. */
export function shiftedValues(digits: string, shift: number): WrittenNumber["values"] {
  return { ".": shiftDown(digits, ".", shift), ",": shiftDown(digits, ",", shift) };
}

function shiftDown(digits: string, mark: DecimalMark, shift: number): bigint | undefined {
  const [whole = "", fraction = "", ...rest] = digits.split(mark);
  const isWhole = /^\d*$|^[1-9]\d{0,2}([.,'’ ])\d{3}(\1\d{3})*$/.test(whole);
  if (!isWhole || !/^\d*$/.test(fraction) || rest.length > 0 || digits === "") return undefined;
  const value = BigInt(whole.replace(/\D/g, "") + fraction);
  const places = shift - fraction.length;
  return places >= 0 ? value * 10n ** BigInt(places) : value / 10n ** BigInt(-places);
}

/** The mark that was given, or else the one that all the numbers together show. */
export function decideMark(
  numbers: WrittenNumber[],
  { decimalMark, delimiter }: { decimalMark?: DecimalMark; delimiter: string },
): { mark: DecimalMark; notes: string[] } {
  if (decimalMark) return { mark: decimalMark, notes: [] };
  // The first cell that only one mark can read decides; a later cell that disagrees gets its own error.
  const decisive = numbers.find(({ values }) => values["."] === undefined || values[","] === undefined);
  if (decisive) return { mark: decisive.values["."] === undefined ? "," : ".", notes: [] };

  const ambiguous = numbers.filter(({ values }) => values["."] !== values[","]);
  if (!ambiguous[0]) return { mark: ".", notes: [] };
  // Locales that group thousands with a point do not separate with commas.
  if (
    delimiter === "," &&
    ambiguous.every(({ cell, mayHaveThreePlaces }) => mayHaveThreePlaces && !cell.text.includes(","))
  ) {
    return {
      mark: ".",
      notes: ['The file is comma-separated, so "." was read as the decimal mark. --decimal-mark changes that.'],
    };
  }
  throw cellError(
    ambiguous[0].cell,
    'could have decimals or thousands, and no other row settles it. Name the decimal mark: --decimal-mark "." or --decimal-mark ",".',
  );
}

export function valueWithMark({ cell, values }: WrittenNumber, mark: DecimalMark): bigint {
  const value = values[mark];
  if (value === undefined)
    throw cellError(cell, `is not a number with the decimal mark "${mark}". Check --decimal-mark.`);
  return value;
}
