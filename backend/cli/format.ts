import { type Currency, formatMoney, formatPrice, isChg } from "../domain/pricing/currency.ts";
import { formatAmount, type StationView } from "../sdk/index.ts";

/** Not rounded. */
export function chg(baseUnits: bigint | string): string {
  return `${formatAmount(BigInt(baseUnits))} CHG`;
}

export function money(baseUnits: bigint | string, currency: Currency): string {
  return formatMoney(BigInt(baseUnits), currency);
}

/** With the exact CHG behind it, if the currency is another. */
export function moneyAndChg(baseUnits: bigint | string, currency: Currency): string {
  return isChg(currency) ? chg(baseUnits) : `${money(baseUnits, currency)} (${chg(baseUnits)})`;
}

export function kwh(energyWh: number): string {
  return `${(energyWh / 1000).toFixed(3)} kWh`;
}

export function duration(seconds: number): string {
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  if (hours > 0) return `${hours} h ${minutes} min`;
  return minutes > 0 ? `${minutes} min ${seconds % 60} s` : `${seconds} s`;
}

function timeOfDay(minute: number): string {
  return new Date(minute * 60_000).toISOString().slice(11, 16);
}

/** Every part that can cost something. */
export function tariffInWords(tariff: StationView["tariff"], currency: Currency): string {
  const price = (baseUnits: string): string => formatPrice(BigInt(baseUnits), currency);
  const { startFee, perKwh, offPeakPerKwh, perMinute, idlePerMinute, idleGraceSeconds } = tariff;
  const { offPeakStartMinute: from, offPeakEndMinute: until } = tariff;
  const grace = idleGraceSeconds > 0 ? ` after ${duration(idleGraceSeconds).replace(/ 0 \w+$/, "")}` : "";
  const parts = [
    startFee !== "0" && `${price(startFee)} to start`,
    perKwh !== "0" && `${price(perKwh)}/kWh`,
    from !== until && `${price(offPeakPerKwh)}/kWh ${timeOfDay(from)}–${timeOfDay(until)} ${tariff.timeZone}`,
    perMinute !== "0" && `${price(perMinute)}/min`,
    idlePerMinute !== "0" && `${price(idlePerMinute)}/min idle${grace}`,
  ];
  return parts.filter(Boolean).join(", ") || "free";
}
