/** The tax within a price that includes it, rounded down. The rate counts to a thousandth of a percent. */
export function includedTax(price: bigint, taxPercent: number): bigint {
  const rate = BigInt(Math.round(taxPercent * 1000));
  return (price * rate) / (100_000n + rate);
}
