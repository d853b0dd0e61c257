import { hasOffPeakWindow, type Tariff } from "../pricing/tariff.ts";

/** A station's terms, from the time of the block that set them until the next. */
export interface Terms {
  fromMs: number;
  tariffId: number;
  isOpen: boolean;
}

/**
 * The contract prices a deposit's session by the terms at its start. This is the time nearest to `agreedAtMs` at which
 * those were the tariff that the driver was shown. Undefined if they never were.
 * @param history The oldest first.
 */
export function startUnderTariff(history: readonly Terms[], tariffId: number, agreedAtMs: number): number | undefined {
  const startsMs = history.flatMap((terms, index) => {
    const lastMs = (history[index + 1]?.fromMs ?? Infinity) - 1;
    const isShown = terms.isOpen && terms.tariffId === tariffId && terms.fromMs <= lastMs;
    return isShown ? Math.min(Math.max(agreedAtMs, terms.fromMs), lastMs) : [];
  });
  return startsMs.sort((a, b) => Math.abs(a - agreedAtMs) - Math.abs(b - agreedAtMs))[0];
}

export function termsAt(history: readonly Terms[], atMs: number): Terms | undefined {
  return history.findLast(({ fromMs }) => fromMs <= atMs);
}

/** Whether no charge can cost more under `one` than under `other`. */
export function isNeverDearer(one: Tariff, other: Tariff): boolean {
  const hasSameWindow =
    one.offPeakStartMinute === other.offPeakStartMinute &&
    one.offPeakEndMinute === other.offPeakEndMinute &&
    one.timeZone === other.timeZone;
  const [ours, theirs] = [energyPrices(one), energyPrices(other)];
  const isEnergyCheaper = ours.every((price, index) =>
    theirs.every((rival, rivalIndex) => price <= rival || (hasSameWindow && index !== rivalIndex)),
  );
  const isIdlingCheaper =
    one.idlePerMinute === 0n ||
    (one.idlePerMinute <= other.idlePerMinute && one.idleGraceSeconds >= other.idleGraceSeconds);
  return isEnergyCheaper && isIdlingCheaper && one.startFee <= other.startFee && one.perMinute <= other.perMinute;
}

function energyPrices(tariff: Tariff): bigint[] {
  return hasOffPeakWindow(tariff) ? [tariff.perKwh, tariff.offPeakPerKwh] : [tariff.perKwh];
}
