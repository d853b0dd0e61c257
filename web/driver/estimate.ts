import type { TariffView } from "../../backend/api/schemas/tariff.ts";
import { CHG, toChg, toCurrency } from "../../backend/domain/pricing/currency.ts";

export type Measure = "amount" | "minutes" | "energy";

/** What a prepayment buys at a station's full power. */
export interface Estimate {
  prepayment: bigint;
  /** Absent where charging costs nothing, so that no prepayment runs out. */
  reach?: { energyWh: number; seconds: number };
}

const ONE = 10n ** 18n;
const CENT = ONE / 100n;
/** The server stops a charge about this long before its money would run out. */
const CUT_OFF_SECONDS = 20n;

/**
 * @param quantity CHG, minutes or kWh, in units of 10⁻¹⁸.
 * @param currency A prepayment that is worked out is a whole number of its cents.
 */
export function estimate(
  tariff: TariffView,
  ratedPowerW: number,
  measure: Measure,
  quantity: bigint,
  currency = CHG,
): Estimate {
  const startFee = BigInt(tariff.startFee);
  const powerW = BigInt(ratedPowerW);
  const perHour = (dearestPerKwh(tariff) * powerW) / 1000n + BigInt(tariff.perMinute) * 60n;
  const reachOf = (seconds: number): Estimate["reach"] => ({ seconds, energyWh: (seconds * ratedPowerW) / 3600 });

  if (measure === "amount") {
    if (perHour === 0n) return { prepayment: quantity };
    const seconds = ((quantity - startFee) * 3600n) / perHour - CUT_OFF_SECONDS;
    return { prepayment: quantity, reach: reachOf(Math.max(0, Number(seconds))) };
  }
  const time = measure === "minutes" ? quantity * 60n : (quantity * 3_600_000n) / powerW;
  const price = startFee + (perHour * (time + CUT_OFF_SECONDS * ONE)) / (3600n * ONE);
  const prepayment = toChg((toCurrency(price, currency) / CENT + 1n) * CENT, currency);
  return { prepayment, reach: perHour === 0n ? undefined : reachOf(Number(time / 10n ** 12n) / 1e6) };
}

function dearestPerKwh({ perKwh, offPeakPerKwh, offPeakStartMinute, offPeakEndMinute }: TariffView): bigint {
  const isOffPeakDearer = offPeakStartMinute !== offPeakEndMinute && BigInt(offPeakPerKwh) > BigInt(perKwh);
  return BigInt(isOffPeakDearer ? offPeakPerKwh : perKwh);
}
