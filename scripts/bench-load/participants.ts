import { keccak256, type PrivateKeyAccount, toHex } from "viem";
import { privateKeyToAccount } from "viem/accounts";
import { parseAmount } from "../../backend/domain/pricing/amount.ts";
import { FREE_TARIFF, type Tariff } from "../../backend/domain/pricing/tariff.ts";

/* The benchmark's stations and drivers. Stations are numbered: first charging, then for prepaid starts, then idle. */

export interface Size {
  chargers: number;
  charging: number;
  /** How many prepaid starts are timed, each at a station of its own. */
  starts: number;
  drivers: number;
}

export const PASSWORD = "a long password for the benchmark";
export const RATED_POWER_W = 22_000;
/** Runs out after some 15 hours, so every session has a cut-off to plan and none reaches it. */
export const BUDGET = parseAmount("100");
export const TARIFF: Tariff = {
  ...FREE_TARIFF,
  startFee: parseAmount("0.5"),
  perKwh: parseAmount("0.45"),
  perMinute: parseAmount("0.02"),
};

export function stationId(index: number): string {
  return `CP-${String(index).padStart(6, "0")}`;
}

/** The card of the driver who charges at this station. */
export function cardToken(index: number): string {
  return `04A2${String(index).padStart(10, "0")}`;
}

export function driverAccount(index: number): PrivateKeyAccount {
  return privateKeyToAccount(keccak256(toHex(`benchmark driver ${index}`)));
}
