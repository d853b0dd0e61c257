/** The tax within a price that includes it, to the nearest unit. The rate counts to a thousandth of a percent. */
export function includedTax(price: bigint, taxPercent: number): bigint {
  const rate = BigInt(Math.round(taxPercent * 1000));
  const gross = 100_000n + rate;
  return (2n * price * rate + gross) / (2n * gross);
}
