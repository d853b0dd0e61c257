import { formatUnits } from "viem";
import { formatAmount, parseAmount } from "./amount.ts";

/** What people read and type money in. It is for display only: every amount is kept and priced in CHG. */
export interface Currency {
  /** Such as `EUR`. */
  code: string;
  /** What one CHG is worth, in units of 10⁻¹⁸. */
  perChg: bigint;
  /** Its stablecoin's, which may be typed in place of the code. */
  symbol?: string;
}

/** The part of a desk's terms that gives CHG its value. */
interface PriceTerms {
  currency: string;
  price: bigint | string;
  stablecoin: { decimals: number; symbol?: string };
}

const DECIMALS = 18;
const ONE = 10n ** 18n;
/** A converted amount is rounded to 12 decimals, so that what was typed reads the same again. */
const CONVERSION_STEP = 10n ** 6n;

export const CHG: Currency = { code: "CHG", perChg: ONE };
/** What a sum is written to, unless it is a price. It is the smallest unit of most stablecoins. */
export const SUM_DECIMALS = 6;

export function currencyOf(desk: PriceTerms | null | undefined): Currency {
  if (!desk) return CHG;
  const { symbol, decimals } = desk.stablecoin;
  return { code: desk.currency, perChg: widen(BigInt(desk.price), decimals), symbol };
}

/** A token's base units, as units of 10⁻¹⁸. */
export function widen(baseUnits: bigint, decimals: number): bigint {
  return baseUnits * 10n ** BigInt(DECIMALS - decimals);
}

export function isChg({ code }: Currency): boolean {
  return code === CHG.code;
}

/** Base units of CHG, as units of 10⁻¹⁸ of the currency. */
export function toCurrency(chg: bigint, currency: Currency): bigint {
  if (isChg(currency)) return chg;
  if (chg < 0n) return -toCurrency(-chg, currency);
  return (((chg * currency.perChg) / ONE + CONVERSION_STEP / 2n) / CONVERSION_STEP) * CONVERSION_STEP;
}

/** Rounded down, so that a limit is never more than was typed. */
export function toChg(value: bigint, { perChg }: Currency): bigint {
  return (value * ONE) / perChg;
}

/** The least stablecoin that buys this much CHG at a desk's price. It is also what backs that much. */
export function stablecoinFor(chg: bigint, price: bigint): bigint {
  return (chg * price + ONE - 1n) / ONE;
}

/** With no unit, and every digit. */
export function formatValue(chg: bigint, currency: Currency): string {
  return formatAmount(toCurrency(chg, currency));
}

/** With its unit. CHG is written exactly, and a currency to at least two decimals and at most `decimals`. */
export function formatMoney(chg: bigint, currency: Currency, decimals = SUM_DECIMALS): string {
  if (isChg(currency)) return `${formatAmount(chg)} CHG`;
  return `${formatDecimal(toCurrency(chg, currency) / 10n ** BigInt(DECIMALS - decimals), decimals)} ${currency.code}`;
}

/** A tariff's price, with its unit and every digit. */
export function formatPrice(chg: bigint, currency: Currency): string {
  return formatMoney(chg, currency, DECIMALS);
}

export function formatStablecoin(
  baseUnits: bigint,
  { symbol, decimals }: { symbol: string; decimals: number },
): string {
  return `${formatDecimal(baseUnits, decimals)} ${symbol}`;
}

function formatDecimal(units: bigint, decimals: number): string {
  const [whole, fraction = ""] = formatUnits(units, decimals).split(".");
  return `${whole}.${fraction.padEnd(2, "0")}`;
}

/**
 * Reads "12.5", "12.5 CHG" or "1.25EUR" into base units of CHG.
 * @param unitless What a number with no unit is in.
 */
export function parseMoney(text: string, currency: Currency, unitless = CHG): { chg: bigint; unit: Currency } {
  const [, number = "", word = ""] = /^([^A-Za-z]*)(.*)$/s.exec(text.trim()) ?? [];
  const isNamed = ({ code, symbol }: Currency): boolean =>
    [code, symbol].some((name) => name?.toUpperCase() === word.toUpperCase());
  const named = [CHG, currency].find(isNamed);
  const unit = named ?? unitless;
  try {
    return { chg: toChg(parseAmount(named ? number : text), unit), unit };
  } catch (error) {
    if (isChg(currency)) throw error;
    throw new RangeError(`"${text}" is not an amount: write it as 12.50${currency.code} or 125CHG`, { cause: error });
  }
}

/**
 * Rounds amounts of CHG so that, written in the currency to `decimals`, they still add up: it is their running total
 * that is rounded down. Each is off by less than its last decimal.
 */
export function roundShares(amounts: bigint[], currency: Currency, decimals: number): bigint[] {
  const step = 10n ** BigInt(DECIMALS - decimals);
  let total = 0n;
  return amounts.map((amount) => {
    const before = toCurrency(total, currency) / step;
    total += amount;
    return toChg((toCurrency(total, currency) / step - before) * step, currency);
  });
}
