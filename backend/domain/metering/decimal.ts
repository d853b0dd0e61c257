const DECIMAL = /^\+?(\d{0,24})(?:\.(\d{0,40}))?(?:e([+-]?\d{1,2}))?$/i;
const WHOLE = /^\d{1,15}$/;
const MAX_MILLIONTHS = 10n ** 24n;

export const MILLION = 1_000_000n;

/**
 * Reads decimal text times a power of ten, in millionths. Rounding there removes the noise of a charger's
 * floating point ("7249.999999999999"). Undefined for anything else, and for negative or huge numbers.
 */
export function readMillionths(text: string | undefined, powerOfTen = 0): bigint | undefined {
  if (powerOfTen === 0 && text !== undefined && WHOLE.test(text)) return BigInt(text) * MILLION;
  const [, whole = "", fraction = "", exponent = 0] = DECIMAL.exec(text?.trim() ?? "") ?? [];
  const shift = 6 + powerOfTen + Number(exponent) - fraction.length;
  if (whole + fraction === "" || !Number.isInteger(shift) || Math.abs(shift) > 64) return undefined;
  const digits = BigInt(whole + fraction);
  const scale = 10n ** BigInt(Math.abs(shift));
  const millionths = shift >= 0 ? digits * scale : (digits + scale / 2n) / scale;
  return millionths < MAX_MILLIONTHS ? millionths : undefined;
}

export function fromMillionths(millionths: bigint): number {
  return Number(millionths) / 1e6;
}
