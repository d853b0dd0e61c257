import { parseAmount } from "./amount.ts";

/** Prices are in base units. Mirrors `Tariff` in the contract. */
export interface Tariff {
  startFee: bigint;
  perKwh: bigint;
  offPeakPerKwh: bigint;
  perMinute: bigint;
  idlePerMinute: bigint;
  idleGraceSeconds: number;
  /** Minutes after local midnight. The window may cross midnight; equal ends mean that there is none. */
  offPeakStartMinute: number;
  offPeakEndMinute: number;
  /** The IANA zone of the off-peak window. */
  timeZone: string;
}

/** What the oracle reports. Whole numbers throughout. Mirrors `Usage` in the contract. */
export interface Usage {
  energyWh: number;
  /** The part of `energyWh` that flowed in the off-peak window. */
  offPeakWh: number;
  chargingSeconds: number;
  idleSeconds: number;
}

export const NO_USAGE: Usage = { energyWh: 0, offPeakWh: 0, chargingSeconds: 0, idleSeconds: 0 };

export const FREE_TARIFF: Tariff = {
  startFee: 0n,
  perKwh: 0n,
  offPeakPerKwh: 0n,
  perMinute: 0n,
  idlePerMinute: 0n,
  idleGraceSeconds: 0,
  offPeakStartMinute: 0,
  offPeakEndMinute: 0,
  timeZone: "",
};

function byTheMinute(chg: string): Tariff {
  return { ...FREE_TARIFF, perMinute: parseAmount(chg), idlePerMinute: parseAmount(chg) };
}

/** The tariffs that the contract creates when it is deployed, under these ids. */
export const PRESETS = {
  fast: { id: 1, tariff: byTheMinute("3") },
  normal: { id: 2, tariff: byTheMinute("1") },
} as const;

export function hasOffPeakWindow(tariff: Tariff): boolean {
  return tariff.offPeakStartMinute !== tariff.offPeakEndMinute;
}
