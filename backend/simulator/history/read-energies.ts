import { type Cell, cellError } from "./cell.ts";

export type EnergyUnit = "Wh" | "kWh" | "MWh";
type DecimalMark = "." | ",";

export const ENERGY_UNITS: readonly EnergyUnit[] = ["Wh", "kWh", "MWh"];
export const DECIMAL_MARKS: readonly DecimalMark[] = [".", ","];

const WH_EXPONENT: Record<EnergyUnit, number> = { Wh: 0, kWh: 3, MWh: 6 };
const MAX_SESSION_WH = 100_000_000n;
const MAX_LENGTH = 60;

export interface EnergyOptions {
  /** Outranks the unit in the column's name. */
  energyUnit?: EnergyUnit;
  decimal?: DecimalMark;
}

interface Amount {
  cell: Cell;
  unit: EnergyUnit;
  negative: boolean;
  /** Whole Wh under each decimal mark that can read the cell. */
  wh: Record<DecimalMark, bigint | undefined>;
}

/** Reads a column of energies as whole Wh, rounded down. */
export function readEnergies(
  cells: Cell[],
  options: EnergyOptions & { namedUnit: EnergyUnit | undefined; delimiter: string },
): { energiesWh: number[]; unit: EnergyUnit; notes: string[] } {
  const columnUnit = options.energyUnit ?? options.namedUnit ?? onlyUnitOf(cells);
  const amounts = cells.map((cell) => readAmount(cell, columnUnit, options.energyUnit));
  const { mark, notes } = options.decimal
    ? { mark: options.decimal, notes: [] }
    : decideMark(amounts, options.delimiter);

  const energiesWh = amounts.map(({ cell, unit, negative, wh: { [mark]: wh } }) => {
    if (wh === undefined) throw cellError(cell, `is not a number with the decimal mark "${mark}". Check --decimal.`);
    if (negative) throw cellError(cell, "is negative, and a session's energy cannot be.");
    if (wh > MAX_SESSION_WH) {
      throw cellError(cell, `in ${unit} is over 100 MWh, the limit for a session. Check --energy-unit and --decimal.`);
    }
    return Number(wh);
  });
  return { energiesWh, unit: columnUnit ?? amounts[0]?.unit ?? "Wh", notes };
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
  const shift = Number(exponent) + WH_EXPONENT[unit ?? "Wh"];
  const wh = { ".": shiftDown(digits, ".", shift), ",": shiftDown(digits, ",", shift) };

  if (wh["."] === undefined && wh[","] === undefined) throw cellError(cell, "is not an amount of energy.");
  if (!unit) throw cellError(cell, "has no known unit. Pass --energy-unit Wh, kWh or MWh.");
  if (given && unit !== given) throw cellError(cell, `contradicts --energy-unit ${given}.`);
  return { cell, unit, negative: Boolean(sign) && sign !== "+" && /[1-9]/.test(digits), wh };
}

/** The number times 10^shift, rounded down; undefined when it is no number under this decimal mark. */
function shiftDown(digits: string, mark: DecimalMark, shift: number): bigint | undefined {
  const [whole = "", fraction = "", ...rest] = digits.split(mark);
  const isWhole = /^\d*$|^[1-9]\d{0,2}([.,'’ ])\d{3}(\1\d{3})*$/.test(whole);
  if (!isWhole || !/^\d*$/.test(fraction) || rest.length > 0 || digits === "") return undefined;
  const value = BigInt(whole.replace(/\D/g, "") + fraction);
  const places = shift - fraction.length;
  return places >= 0 ? value * 10n ** BigInt(places) : value / 10n ** BigInt(-places);
}

function decideMark(amounts: Amount[], delimiter: string): { mark: DecimalMark; notes: string[] } {
  // The first cell that only one mark can read decides; a later cell that disagrees gets its own error.
  const telling = amounts.find(({ wh }) => wh["."] === undefined || wh[","] === undefined);
  if (telling) return { mark: telling.wh["."] === undefined ? "," : ".", notes: [] };

  const doubtful = amounts.filter(({ wh }) => wh["."] !== wh[","]);
  if (!doubtful[0]) return { mark: ".", notes: [] };
  // Meters report kWh to three places, and locales that group thousands with a point do not separate with commas.
  if (delimiter === "," && doubtful.every(({ cell, unit }) => unit !== "Wh" && !cell.text.includes(","))) {
    return {
      mark: ".",
      notes: ['The file is comma-separated, so "." was read as the decimal mark. --decimal changes that.'],
    };
  }
  throw cellError(
    doubtful[0].cell,
    'could have decimals or thousands, and no other row settles it. Name the decimal mark: --decimal "." or --decimal ",".',
  );
}
