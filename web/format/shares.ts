const ONE_CHG = 10n ** 18n;

/**
 * Rounds amounts so that they still add up as they are written: it is their running total that is rounded down.
 * The first is then what `chg` shows of it alone, and each is off by less than its last decimal.
 * @param decimals By default those that `chg` shows of their sum.
 */
export function roundShares<const Parts extends readonly (bigint | string)[]>(
  parts: Parts,
  decimals?: number,
): { -readonly [Index in keyof Parts]: bigint } {
  const amounts = parts.map(BigInt);
  const sum = amounts.reduce((total, amount) => total + amount, 0n);
  const step = 10n ** BigInt(18 - (decimals ?? (sum < ONE_CHG ? 4 : 2)));
  let total = 0n;
  const shares = amounts.map((amount) => {
    const before = total;
    total += amount;
    return (total / step - before / step) * step;
  });
  return shares as { [Index in keyof Parts]: bigint };
}
