import { formatUnits, parseUnits } from "viem";

const DECIMALS = 18;

/** Reads CHG as a person types it ("12.5") into base units. Throws on anything that would have to be rounded. */
export function parseAmount(chg: string): bigint {
  const text = chg.trim();
  if (!/^(\d{1,30}(\.\d{0,18})?|\.\d{1,18})$/.test(text)) {
    throw new RangeError(`"${chg}" is not an amount of CHG: use digits and a point, with at most ${DECIMALS} decimals`);
  }
  return parseUnits(text, DECIMALS);
}

/** Writes base units as CHG, exactly. */
export function formatAmount(baseUnits: bigint): string {
  return formatUnits(baseUnits, DECIMALS);
}

export function smallest(first: bigint, ...others: bigint[]): bigint {
  return others.reduce((least, amount) => (amount < least ? amount : least), first);
}
