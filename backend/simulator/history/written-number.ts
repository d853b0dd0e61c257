import type { Cell } from "./cell.ts";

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
