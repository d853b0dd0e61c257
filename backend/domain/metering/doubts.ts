import type { Tariff } from "../pricing/tariff.ts";
import type { Durations } from "./durations.ts";
import { sampleIntervalSeconds } from "./energy.ts";
import type { Series } from "./series.ts";
import type { TimedMessage } from "./timeline.ts";
import { SAMPLE_ROUNDING_WH } from "./tolerances.ts";
import type { Doubt, Reading } from "./types.ts";

/** A charge this short is not worth an operator's time, even if its meter gave no readings. */
const NEGLIGIBLE_SECONDS = 60;

interface Ended {
  stop: TimedMessage;
  series: Series;
  readings: readonly Reading[];
  durations: Durations;
}

/** What is missing from a session that has ended, if its tariff puts a price on that. */
export function doubtsAtStop(ended: Ended, tariff: Tariff): Doubt[] {
  // This is how a charger ends a transaction to which no cable came.
  if (/timeout$/i.test(ended.stop.message.stopReason ?? "") && ended.durations.chargingSeconds === 0) return [];
  const doubts = [
    tariff.perKwh + tariff.offPeakPerKwh > 0n ? missingRegister(ended) : undefined,
    tariff.perMinute > 0n ? unclearTime(ended.durations) : undefined,
  ];
  return doubts.filter((doubt) => doubt !== undefined);
}

/** For a charge that began only after a stop was asked for. Its energy may still be the driver's. */
export function calledOff(energyWh: number): Doubt[] {
  const detail = `${energyWh} Wh flowed in a charge that began only after it had been called off.`;
  return energyWh > SAMPLE_ROUNDING_WH ? [{ code: "calledOff", detail }] : [];
}

/** The last sample stands in for a missing closing register, if it is recent or the charging was over. */
function missingRegister({ stop, series, readings, durations }: Ended): Doubt | undefined {
  const last = readings.at(-1);
  if (!last || readings.length < 2) {
    const seconds = durations.chargingSeconds + durations.unclearSeconds;
    const detail = `${seconds} s of charging came with fewer than two register readings.`;
    return seconds > NEGLIGIBLE_SECONDS ? { code: "missingRegister", detail } : undefined;
  }
  const unreadSeconds = Math.floor((stop.atMs - last.atMs) / 1000);
  const isRecent = unreadSeconds <= 2 * (sampleIntervalSeconds(readings) ?? 0) + NEGLIGIBLE_SECONDS;
  if (series.closing || isRecent || durations.activity !== "charging") return undefined;
  const detail = `The stop has no register, and the last reading is ${unreadSeconds} s older.`;
  return { code: "missingRegister", detail };
}

function unclearTime({ unclearSeconds }: Durations): Doubt | undefined {
  const detail = `Nothing shows whether the vehicle was charging during ${unclearSeconds} s, which are left out.`;
  return unclearSeconds > NEGLIGIBLE_SECONDS ? { code: "unclearTime", detail } : undefined;
}
