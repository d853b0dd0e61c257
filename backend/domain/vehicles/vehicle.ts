import type { Address } from "viem";

export const CHARGE_SOURCES = ["charger", "endpoint", "driver"] as const;

export interface StateOfCharge {
  percent: number;
  source: (typeof CHARGE_SOURCES)[number];
  atMs: number;
}

/** The driver's default settings, used when no schedule applies. */
export interface SmartCharging {
  enabled: boolean;
  targetPercent: number;
  /** Up to here it charges at once, whatever the price. */
  minimumPercent: number;
  /** `HH:MM`, every day, in `timeZone`. */
  readyBy: string;
  timeZone: string;
}

/** A URL, given by the driver, that reports the state of charge. */
export interface ChargeEndpoint {
  url: string;
  header: { name: string; value: string } | null;
  /** The path of the number in the JSON reply, as `data.battery.level`. Empty if the reply is the number. */
  path: string;
  unit: "percent" | "fraction";
  checkedAtMs: number | null;
  /** Why the last request failed, in words for the driver. */
  failure: string | null;
}

/** Chargers recognise it by the cards that carry its id. Cards of the kind `vehicle` are its charging ports. */
export interface Vehicle {
  id: string;
  driver: Address;
  name: string;
  model: string | null;
  plate: string | null;
  notes: string | null;
  /** The battery's capacity. */
  batteryWh: number | null;
  maxAcPowerW: number | null;
  maxDcPowerW: number | null;
  /** It cannot charge at a lower power. */
  minPowerW: number | null;
  /** False if it does not charge again after a pause, until it is plugged in anew. */
  canResume: boolean;
  smartCharging: SmartCharging;
  /** The latest from the driver or the endpoint. A charger's is on its session: `findStateOfCharge` compares both. */
  reported: StateOfCharge | null;
  endpoint: ChargeEndpoint | null;
  createdAtMs: number;
}

/** The longest texts, the most ports and linked cards, and the range of each figure. */
export const VEHICLE_LIMITS = {
  name: 100,
  model: 100,
  plate: 20,
  notes: 1000,
  ports: 8,
  cards: 20,
  batteryWh: { min: 1000, max: 2_000_000 },
  maxAcPowerW: { min: 1000, max: 100_000 },
  maxDcPowerW: { min: 1000, max: 4_000_000 },
  minPowerW: { min: 1000, max: 1_000_000 },
};

const STALE_AFTER_MS = 12 * 3600_000;

/** The newer of two. Of two from the same moment, the second. */
export function newerCharge(first: StateOfCharge | null, second: StateOfCharge | null): StateOfCharge | null {
  return first && (!second || first.atMs > second.atMs) ? first : second;
}

/** Whether a state of charge is so old that the vehicle may have been driven since. */
export function isStale({ atMs }: StateOfCharge, nowMs: number): boolean {
  return nowMs - atMs > STALE_AFTER_MS;
}
