import type { Usage } from "../domain/pricing/tariff.ts";

/** Constants of the contract. Its tests check that these match. */
export const DEFAULT_LIFETIME_SECONDS = 72 * 3600;
export const MAX_LIFETIME_SECONDS = 7 * 24 * 3600;
/** The notice period of a withdrawal, and the lifetime of a deposit session. */
export const NOTICE_SECONDS = 72 * 3600;
/** In base units. */
export const MAX_DAILY_REWARD_BUDGET = 100_000n * 10n ** 18n;
/** The most gas that a contract wallet's signature check can take. */
export const WALLET_GAS = 410_000n;

const TOLERANCE_SECONDS = 60;
const POWER_PERCENT = 105n;

/** The most of `usage` that the contract accepts when `elapsedSeconds` have passed since the session's start. */
export function plausibleUsage(usage: Usage, elapsedSeconds: number, ratedPowerW: number): Usage {
  const maxSeconds = Math.max(0, Math.floor(elapsedSeconds)) + TOLERANCE_SECONDS;
  const maxWh = Number((BigInt(maxSeconds) * BigInt(ratedPowerW) * POWER_PERCENT) / 360_000n);
  const energyWh = Math.min(usage.energyWh, maxWh);
  const chargingSeconds = Math.min(usage.chargingSeconds, maxSeconds);
  return {
    energyWh,
    offPeakWh: Math.min(usage.offPeakWh, energyWh),
    chargingSeconds,
    idleSeconds: Math.min(usage.idleSeconds, maxSeconds - chargingSeconds),
  };
}
