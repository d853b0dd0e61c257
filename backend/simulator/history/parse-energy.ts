import type { Cell, Column } from "./cell.ts";
import { shiftedValues, type WrittenNumber } from "./written-number.ts";

/** Exports often round energy to a tenth of a kWh. */
export const ROUNDING_WH = 100;

export const ENERGY_UNITS = ["Wh", "kWh", "MWh"] as const;
export type EnergyUnit = (typeof ENERGY_UNITS)[number];

const WH_PER_UNIT: Record<EnergyUnit, bigint> = { Wh: 1n, kWh: 1000n, MWh: 1_000_000n };
/** Nine places keep a mWh in every unit, so that two readings are subtracted before they are rounded. */
const PLACES = 9;
const MAX_LENGTH = 60;
const ENERGY = /^([+\u2212-]?)([\d.,'’ ]*\d[.,]?)(?:e([+-]?\d\d?))? ?([km]?wh)?$/i;

/** Its values count billionths of its unit. */
export interface WrittenEnergy extends WrittenNumber {
  /** The cell's own, or else its column's. */
  unit: EnergyUnit | undefined;
  isNegative: boolean;
}

/** Undefined if the cell holds no amount of energy. */
export function parseEnergy(cell: Cell, columnUnit: EnergyUnit | undefined): WrittenEnergy | undefined {
  const [, sign, digits = "", exponent = "0", suffix] =
    ENERGY.exec(cell.text.length > MAX_LENGTH ? "" : cell.text) ?? [];
  const unit = suffix === undefined ? columnUnit : unitIn(suffix);
  const values = shiftedValues(digits, Number(exponent) + PLACES);
  if ((suffix && !unit) || (values["."] === undefined && values[","] === undefined)) return undefined;
  const isNegative = Boolean(sign) && sign !== "+" && /[1-9]/.test(digits);
  // Meters report kWh to three places.
  return { cell, unit, isNegative, values, mayHaveThreePlaces: unit !== "Wh" };
}

/** The rise from one of a `WrittenEnergy`'s values to another, each in its unit. Negative if the meter fell. */
export function riseWhDown(from: [bigint, EnergyUnit], to: [bigint, EnergyUnit]): number {
  const rise = to[0] * WH_PER_UNIT[to[1]] - from[0] * WH_PER_UNIT[from[1]];
  const wh = Number(rise / 10n ** BigInt(PLACES));
  return rise < 0n ? Math.min(wh, -1) : wh;
}

export function unitIn(text: string): EnergyUnit | undefined {
  // A small m is milli.
  if (/mWh/.test(text)) return undefined;
  // Converting a name's case splits "kWh" into "k Wh" or "k_wh".
  const words = text.replace(/([a-z])(?=[A-Z])/g, "$1 ").replace(/[^a-z]+/gi, " ");
  if (/\bk ?w ?h|kwh|kilo ?watt? ?(hour|stunde|heure|uur|tim|tunti)/i.test(words)) return "kWh";
  if (/\bm ?w ?h|mwh|mega ?watt ?hour/i.test(words)) return "MWh";
  return /\b(w ?h\b|watt ?hour)/i.test(words) ? "Wh" : undefined;
}

/** The unit that the row of units or the heading gives a column. */
export function namedEnergyUnit(column: Column, unitCells: string[]): EnergyUnit | undefined {
  return unitIn(unitCells[column.index] ?? "") ?? unitIn(column.name);
}
