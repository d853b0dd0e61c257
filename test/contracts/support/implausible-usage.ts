import { usage } from "./requests.ts";

const MAX_UINT32 = 2 ** 32 - 1;

/** For a report 600 s after the start at 100 kW: 660 s are allowed, and 105% of 100 kW for that long is 19,250 Wh. */
export const ELAPSED_SECONDS = 600;

export const MOST_USAGE = usage({ energyWh: 19_250, offPeakWh: 19_250, chargingSeconds: 420, idleSeconds: 240 });

export const IMPLAUSIBLE_USAGE = [
  ["a second too much charging", "TooMuchTime", usage({ chargingSeconds: 661 })],
  ["a second too much idling", "TooMuchTime", usage({ idleSeconds: 661 })],
  ["a second too much of both together", "TooMuchTime", usage({ chargingSeconds: 400, idleSeconds: 261 })],
  ["times whose sum wraps 32 bits", "TooMuchTime", usage({ chargingSeconds: MAX_UINT32, idleSeconds: 1 })],
  ["a watt-hour too much", "TooMuchEnergy", usage({ energyWh: 19_251 })],
  ["the most energy that fits a report", "TooMuchEnergy", usage({ energyWh: MAX_UINT32 })],
  ["more off-peak energy than energy", "OffPeakExceedsEnergy", usage({ energyWh: 10, offPeakWh: 11 })],
];
