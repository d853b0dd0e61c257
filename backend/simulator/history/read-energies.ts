import { quote } from "../../platform/csv/table-error.ts";
import { type Cell, cellError } from "./cell.ts";
import { type DecimalMark, decideMark, shiftedValues, valueWithMark, type WrittenNumber } from "./decimal-mark.ts";

export const ENERGY_UNITS = ["Wh", "kWh", "MWh"] as const;
export type EnergyUnit = (typeof ENERGY_UNITS)[number];

/** Amounts are read in mWh, so that two readings are subtracted before they are rounded. */
const MILLI_EXPONENT: Record<EnergyUnit, number> = { Wh: 3, kWh: 6, MWh: 9 };
const MAX_SESSION_WH = 100_000_000n;
const MAX_LENGTH = 60;

export interface EnergyOptions {
  /** Overrides the unit in the column's name. */
  energyUnit?: EnergyUnit;
  decimalMark?: DecimalMark;
}

/** A session's energy or, with `opening`, the meter's reading at its end. */
export interface EnergyCell extends Cell {
  opening?: Cell;
}

interface Amount extends WrittenNumber {
  unit: EnergyUnit;
  negative: boolean;
}

/** Reads each session's energy as whole Wh, rounded down. `namedUnit` gives the unit that a column's heading states. */
export function readEnergies(
  cells: EnergyCell[],
  options: EnergyOptions & { namedUnit(column: string): EnergyUnit | undefined; delimiter: string },
): { energiesWh: number[]; unit: EnergyUnit; notes: string[] } {
  const { energyUnit, namedUnit } = options;
  const [closingUnit, openingUnit] = [cells[0], cells[0]?.opening].map((cell) => cell && namedUnit(cell.column));
  const columnUnit = energyUnit ?? closingUnit ?? openingUnit ?? onlyUnitOf(cells);
  const rows = cells.map((cell) => ({
    amount: readAmount(cell, columnUnit, energyUnit),
    opening: cell.opening && readAmount(cell.opening, energyUnit ?? openingUnit ?? columnUnit, energyUnit),
  }));
  const { mark, notes } = decideMark(
    rows.flatMap(({ amount, opening }) => (opening ? [opening, amount] : [amount])),
    options,
  );

  function milliWh(amount: Amount): bigint {
    const value = valueWithMark(amount, mark);
    if (amount.negative) throw cellError(amount.cell, "is negative, and a session's energy cannot be.");
    return value;
  }

  const energiesWh = rows.map(({ amount, opening }) => {
    const { cell, unit } = amount;
    const rise = milliWh(amount) - (opening ? milliWh(opening) : 0n);
    if (rise < 0n)
      throw cellError(cell, `is below the meter's reading at the start, ${quote(opening?.cell.text ?? "")}.`);
    if (rise / 1000n > MAX_SESSION_WH) {
      const excess = opening ? "is over 100 MWh above the start" : "is over 100 MWh";
      throw cellError(cell, `in ${unit} ${excess}, the limit for a session. Check --energy-unit and --decimal-mark.`);
    }
    return Number(rise / 1000n);
  });
  return { energiesWh, unit: columnUnit ?? rows[0]?.amount.unit ?? "Wh", notes };
}

export function unitIn(text: string): EnergyUnit | undefined {
  // A small m is milli.
  if (/mWh/.test(text)) return undefined;
  // Converting a name's case splits "kWh" into "k Wh" or "k_wh".
  const words = text.replace(/([a-z])(?=[A-Z])/g, "$1 ").replace(/[^a-z]+/gi, " ");
  if (/\bk ?w ?h|kwh|kilo ?watt ?hour/i.test(words)) return "kWh";
  if (/\bm ?w ?h|mwh|mega ?watt ?hour/i.test(words)) return "MWh";
  return /\b(w ?h\b|watt ?hour)/i.test(words) ? "Wh" : undefined;
}

function onlyUnitOf(cells: Cell[]): EnergyUnit | undefined {
  const units = new Set(cells.flatMap((cell) => unitIn(cell.text) ?? []));
  return units.size === 1 ? [...units][0] : undefined;
}

function readAmount(cell: Cell, columnUnit: EnergyUnit | undefined, given: EnergyUnit | undefined): Amount {
  const pattern = /^([+\u2212-]?)([\d.,'’ ]*\d[.,]?)(?:e([+-]?\d\d?))? ?([km]?wh)?$/i;
  const [, sign, digits = "", exponent = "0", suffix] =
    pattern.exec(cell.text.length > MAX_LENGTH ? "" : cell.text) ?? [];
  const unit = suffix === undefined ? columnUnit : unitIn(suffix);
  const shift = Number(exponent) + MILLI_EXPONENT[unit ?? "Wh"];
  const values = shiftedValues(digits, shift);

  if (values["."] === undefined && values[","] === undefined) throw cellError(cell, "is not an amount of energy.");
  if (!unit) throw cellError(cell, "has no known unit. Pass --energy-unit Wh, kWh or MWh.");
  if (given && unit !== given) throw cellError(cell, `contradicts --energy-unit ${given}.`);
  const negative = Boolean(sign) && sign !== "+" && /[1-9]/.test(digits);
  // Meters report kWh to three places.
  return { cell, unit, negative, values, mayHaveThreePlaces: unit !== "Wh" };
}
