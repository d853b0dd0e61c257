import type { PowerOfferView } from "../../backend/api/routes/customer/stations.ts";
import type { TariffView } from "../../backend/api/schemas/tariff.ts";
import { CHG, toChg, toCurrency } from "../../backend/domain/pricing/currency.ts";

export type Measure = "amount" | "minutes" | "energy";

/** What a prepayment buys at the power that is allowed. */
export interface Estimate {
  prepayment: bigint;
  /** Absent where charging costs nothing, so that no prepayment runs out. */
  reach?: { energyWh: number; seconds: number };
}

/** A time of constant power, and what each second of it adds. */
interface Stretch {
  seconds: number;
  perSecond: Totals;
}

/** `cost` is in base units. As a float it is exact to far less than a cent. */
type Totals = Record<"seconds" | "poweredSeconds" | "energyWh" | "cost", number>;

const ONE = 10n ** 18n;
const CENT = ONE / 100n;
/** The server stops a charge about this long before its money would run out. */
const CUT_OFF_SECONDS = 20;

/**
 * Undefined if the offer has no power at any time.
 * @param quantity CHG, minutes or kWh, in units of 10⁻¹⁸.
 * @param currency A prepayment that is worked out is a whole number of its cents.
 */
export function estimate(
  tariff: TariffView,
  offer: Pick<PowerOfferView, "periods" | "leastPowerW">,
  measure: Measure,
  quantity: bigint,
  currency = CHG,
): Estimate | undefined {
  const stretches = stretchesOf(tariff, offer);
  if (stretches.length === 0) return undefined;
  const startFee = BigInt(tariff.startFee);
  const cutOffCost = CUT_OFF_SECONDS * Math.max(...stretches.map(({ perSecond }) => perSecond.cost));
  if (measure === "amount") {
    if (cutOffCost === 0) return { prepayment: quantity };
    const { energyWh, seconds } = until(stretches, "cost", Math.max(0, Number(quantity - startFee) - cutOffCost));
    return { prepayment: quantity, reach: { energyWh, seconds } };
  }
  const typed = Number(quantity) / Number(ONE);
  const { energyWh, seconds, cost } =
    measure === "minutes" ? until(stretches, "poweredSeconds", typed * 60) : until(stretches, "energyWh", typed * 1000);
  const price = startFee + BigInt(Math.ceil(cost + cutOffCost));
  const prepayment = toChg((toCurrency(price, currency) / CENT + 1n) * CENT, currency);
  return { prepayment, reach: cutOffCost === 0 ? undefined : { energyWh, seconds } };
}

/** They end where the power does for good. */
function stretchesOf(tariff: TariffView, offer: Pick<PowerOfferView, "periods" | "leastPowerW">): Stretch[] {
  const periods = offer.periods.slice(0, offer.periods.findLastIndex(({ powerW }) => powerW > 0) + 1);
  return periods.map(({ from, powerW }, index) => {
    const next = offer.periods[index + 1];
    const energyWh = powerW / 3600;
    // The time in which a car waits for its turn is free.
    const billedShare = Math.min(1, powerW / offer.leastPowerW);
    const cost = (energyWh * Number(dearestPerKwh(tariff))) / 1000 + (billedShare * Number(tariff.perMinute)) / 60;
    return {
      seconds: next ? (Date.parse(next.from) - Date.parse(from)) / 1000 : Infinity,
      perSecond: { seconds: 1, poweredSeconds: Number(powerW > 0), energyWh, cost },
    };
  });
}

/** The totals when one of them has reached a value. */
function until(stretches: Stretch[], name: keyof Totals, value: number): Totals {
  const totals = { seconds: 0, poweredSeconds: 0, energyWh: 0, cost: 0 };
  for (const { seconds: length, perSecond } of stretches) {
    const seconds = Math.min(length, perSecond[name] > 0 ? (value - totals[name]) / perSecond[name] : Infinity);
    totals.seconds += seconds;
    totals.poweredSeconds += seconds * perSecond.poweredSeconds;
    totals.energyWh += seconds * perSecond.energyWh;
    totals.cost += seconds * perSecond.cost;
    if (seconds < length) break;
  }
  return totals;
}

function dearestPerKwh({ perKwh, offPeakPerKwh, offPeakStartMinute, offPeakEndMinute }: TariffView): bigint {
  const isOffPeakDearer = offPeakStartMinute !== offPeakEndMinute && BigInt(offPeakPerKwh) > BigInt(perKwh);
  return BigInt(isOffPeakDearer ? offPeakPerKwh : perKwh);
}
