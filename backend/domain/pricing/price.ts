import { hasOffPeakWindow, type Tariff, type Usage } from "./tariff.ts";

export interface PriceLine {
  item: "startFee" | "energy" | "offPeakEnergy" | "chargingTime" | "idleTime";
  /** 1 for the start fee, Wh for energy, seconds for time. */
  quantity: number;
  /** Base units per session, kWh or minute. */
  unitPrice: bigint;
  amount: bigint;
}

/** The lines of a bill, each rounded down. A session with no energy and no time never started, and has none. */
export function priceLines(tariff: Tariff, usage: Usage): PriceLine[] {
  if (usage.energyWh === 0 && usage.chargingSeconds === 0 && usage.idleSeconds === 0) return [];
  const offPeakWh = hasOffPeakWindow(tariff) ? usage.offPeakWh : 0;
  return [
    line("startFee", 1, tariff.startFee, 1n),
    line("energy", usage.energyWh - offPeakWh, tariff.perKwh, 1000n),
    line("offPeakEnergy", offPeakWh, tariff.offPeakPerKwh, 1000n),
    line("chargingTime", usage.chargingSeconds, tariff.perMinute, 60n),
    line("idleTime", Math.max(0, usage.idleSeconds - tariff.idleGraceSeconds), tariff.idlePerMinute, 60n),
  ];
}

/** The price in base units. It must equal the contract's `Pricing.priceDown`. */
export function price(tariff: Tariff, usage: Usage): bigint {
  return priceLines(tariff, usage).reduce((sum, { amount }) => sum + amount, 0n);
}

function line(item: PriceLine["item"], quantity: number, unitPrice: bigint, perUnit: bigint): PriceLine {
  return { item, quantity, unitPrice, amount: (BigInt(quantity) * unitPrice) / perUnit };
}
