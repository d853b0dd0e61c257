import { type Currency, formatPrice } from "./currency.ts";
import { hasOffPeakWindow, type Tariff } from "./tariff.ts";

function clockTime(minute: number): string {
  return [Math.floor(minute / 60), minute % 60].map((part) => String(part).padStart(2, "0")).join(":");
}

/** Every part of a tariff, exactly, in a line of ASCII for a charger's display. */
export function priceText(tariff: Tariff, currency: Currency): string {
  const { startFee, perKwh, offPeakPerKwh, perMinute, idlePerMinute, idleGraceSeconds } = tariff;
  const money = (amount: bigint): string => formatPrice(amount, currency);
  const hours = `${clockTime(tariff.offPeakStartMinute)}-${clockTime(tariff.offPeakEndMinute)}`;
  const offPeak = hasOffPeakWindow(tariff) && offPeakPerKwh !== perKwh ? ` (${money(offPeakPerKwh)}/kWh ${hours})` : "";
  const grace = idleGraceSeconds % 60 === 0 ? `${idleGraceSeconds / 60} min` : `${idleGraceSeconds} s`;
  const isFlat = perMinute === idlePerMinute && idleGraceSeconds === 0;
  const parts = [
    (perKwh > 0n || offPeak) && `${money(perKwh)}/kWh${offPeak}`,
    perMinute > 0n && `${money(perMinute)}/min${isFlat ? "" : " charging"}`,
    idlePerMinute > 0n && !isFlat && `${money(idlePerMinute)}/min idle${idleGraceSeconds > 0 ? ` after ${grace}` : ""}`,
    startFee > 0n && `${money(startFee)} to start`,
  ];
  return parts.filter(Boolean).join(", ") || "Free of charge";
}
