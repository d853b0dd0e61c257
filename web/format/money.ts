import { formatAmount } from "../../backend/domain/pricing/amount.ts";
import {
  CHG,
  type Currency,
  isChg,
  roundShares as round,
  toChg,
  toCurrency,
} from "../../backend/domain/pricing/currency.ts";

/* Every amount here is given in base units of CHG, and written in the currency. */

const ONE = 10n ** 18n;

let shown = CHG;

/** The shell sets it before it draws a page, and draws the page anew if it changes. */
export function showMoneyIn(currency: Currency): void {
  shown = currency;
}

export function shownCurrency(): Currency {
  return shown;
}

/** With no unit, to two decimals or, below 1, four. Never more than there is. */
export function amount(baseUnits: bigint | string, currency = shown): string {
  const value = toCurrency(BigInt(baseUnits), currency);
  if (value < 0n) return `−${amount(-BigInt(baseUnits), currency)}`;
  if (value > 0n && value < ONE / 10_000n) return "<0.0001";
  return digits(value, usualDecimals(baseUnits, currency));
}

export function money(baseUnits: bigint | string, currency = shown): string {
  return `${amount(baseUnits, currency)}\u00a0${currency.code}`;
}

/** With every digit that it has, up to `decimals`: for a price, or for figures that have to add up. */
export function exactMoney(baseUnits: bigint | string, decimals = 18, currency = shown): string {
  return `${digits(toCurrency(BigInt(baseUnits), currency), decimals)}\u00a0${currency.code}`;
}

export function stablecoins(baseUnits: bigint | string, token: { symbol: string; decimals: number }): string {
  const value = BigInt(baseUnits) * 10n ** BigInt(18 - token.decimals);
  return `${digits(value, 6)}\u00a0${token.symbol}`;
}

/** Those that `money` shows. */
export function usualDecimals(baseUnits: bigint | string, currency = shown): number {
  return toCurrency(BigInt(baseUnits), currency) < ONE ? 4 : 2;
}

function digits(value: bigint, decimals: number): string {
  const fraction = String(value % ONE).padStart(18, "0");
  return `${(value / ONE).toLocaleString("en")}.${fraction.slice(0, decimals).replace(/0+$/, "").padEnd(2, "0")}`;
}

/** For a chart. Never for arithmetic on money. */
export function moneyNumber(baseUnits: bigint | string): number {
  return Number(toCurrency(BigInt(baseUnits), shown)) / Number(ONE);
}

/** As it stands in a form. */
export function moneyText(baseUnits: bigint | string): string {
  return formatAmount(toCurrency(BigInt(baseUnits), shown));
}

/** For a sum that a form offers. A currency's last digits would only confuse. */
export function offeredText(baseUnits: bigint | string): string {
  return isChg(shown) ? moneyText(baseUnits) : moneyText(baseUnits).replace(/(\.\d{6})\d+$/, "$1");
}

/** A number that was typed in the currency, in units of 10⁻¹⁸, as CHG. */
export function typedToChg(value: bigint): bigint {
  return toChg(value, shown);
}

/**
 * Rounds amounts so that they still add up as they are written. The first is then what `money` shows of it alone.
 * @param decimals By default those that `money` shows of their sum.
 */
export function roundShares<const Parts extends readonly (bigint | string)[]>(
  parts: Parts,
  decimals?: number,
): { -readonly [Index in keyof Parts]: bigint } {
  const amounts = parts.map(BigInt);
  const sum = amounts.reduce((total, each) => total + each, 0n);
  return round(amounts, shown, decimals ?? usualDecimals(sum)) as { [Index in keyof Parts]: bigint };
}
