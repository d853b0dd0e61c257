/** How far a charger's clock may be off and still be believed. Below the 60 s that the contract allows. */
export const CLOCK_TOLERANCE_MS = 30_000;

/** A clock that shows a time before this was never set. */
export const CLOCK_SET_SINCE_MS = Date.UTC(2015, 0, 1);

/** A charger waits no longer than this for a cable. */
export const CABLE_WAIT_MS = 300_000;

/** How far the closing register may lie below the opening one by rounding. */
export const REGISTER_ROUNDING_WH = 10;

/** How far a sample may be off by rounding: some chargers give them in tenths of a kWh. */
export const SAMPLE_ROUNDING_WH = 100;

/** What a vehicle may draw while it is not charging. */
export const STANDBY_POWER_W = 500;

/** The most energy that a station can deliver in a span of time. The contract applies the same limit. */
export function deliverableWh(ratedPowerW: number, spanMs: number): number {
  return (ratedPowerW * 105 * (Math.floor(Math.max(0, spanMs) / 1000) + 60)) / 360_000;
}

export function energyAtPowerWh(powerW: number, spanMs: number): number {
  return (powerW * spanMs) / 3_600_000;
}
