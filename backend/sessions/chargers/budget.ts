import { smallest } from "../../domain/pricing/amount.ts";
import { type Currency, formatValue } from "../../domain/pricing/currency.ts";
import { hasOffPeakWindow, type Tariff } from "../../domain/pricing/tariff.ts";
import type { Session } from "../../domain/sessions/session.ts";
import type { Budget } from "../../ocpp/events.ts";

/** The totals at which a charger should stop by itself. Each is what the money would buy of that alone. */
export function chargerBudget(
  { budget, expiresAtMs, authorizedAtMs }: Session,
  tariff: Tariff,
  currency: Currency,
): Budget {
  const rest = budget > tariff.startFee ? budget - tariff.startFee : 0n;
  const perKwh = hasOffPeakWindow(tariff) ? smallest(tariff.perKwh, tariff.offPeakPerKwh) : tariff.perKwh;
  const { perMinute } = tariff;
  const lifeSeconds = Math.floor(((expiresAtMs ?? 0) - (authorizedAtMs ?? 0)) / 1000);
  return {
    maxCost: Number(formatValue(budget, currency)),
    maxEnergyWh: perKwh > 0n ? Number(smallest((rest * 1000n) / perKwh, 2n ** 32n - 1n)) : undefined,
    maxSeconds: perMinute > 0n ? Number(smallest((rest * 60n) / perMinute, BigInt(lifeSeconds))) : lifeSeconds,
  };
}
