import { createHash } from "node:crypto";
import { DAY_MS, HOUR_MS } from "../../domain/time/units.ts";
import type { RecordedSession } from "../virtual-charger/charge.ts";

export interface PlannedCharge extends RecordedSession {
  stationId: string;
  connectorId: number;
  startMs: number;
}

/** How one connector is used at one time of the day. */
interface UsagePattern {
  stationId: string;
  connectorId: number;
  /** The chance of a charge on a working day, and at the weekend. */
  chance: [number, number];
  kwh: [number, number];
  kw: [number, number];
}

export const HISTORY_DAYS = 28;
/** No charge begins later than this before the end, so that all are over by then. */
const LAST_START_MS = 9 * HOUR_MS;

/** The charges of a peak hour begin together, which lets them share transactions. Hours are UTC. */
const PEAK_HOURS: { hour: number; patterns: UsagePattern[] }[] = [
  {
    hour: 7,
    patterns: [
      { stationId: "OFFICE", connectorId: 1, chance: [0.7, 0], kwh: [9, 24], kw: [18, 21] },
      { stationId: "MARKET", connectorId: 1, chance: [0.4, 0.8], kwh: [12, 34], kw: [36, 48] },
    ],
  },
  {
    hour: 17,
    patterns: [
      { stationId: "HARBOUR", connectorId: 1, chance: [0.8, 0.9], kwh: [22, 58], kw: [70, 135] },
      { stationId: "MOTORWAY", connectorId: 2, chance: [0.5, 1], kwh: [30, 68], kw: [130, 240] },
      { stationId: "GARAGE", connectorId: 1, chance: [0.4, 0.3], kwh: [14, 42], kw: [9, 10.8] },
    ],
  },
];

/** Generated charges in the weeks before `untilMs`, on a network that slowly grows busier. Deterministic for each day. */
export function planHistory(untilMs: number): PlannedCharge[] {
  const today = Math.floor(untilMs / DAY_MS);
  const days = Array.from({ length: HISTORY_DAYS }, (_, index) => today - HISTORY_DAYS + 1 + index);
  return days
    .flatMap((day, index) => planDay(day, 0.75 + (0.4 * index) / HISTORY_DAYS))
    .filter(({ startMs }) => startMs <= untilMs - LAST_START_MS);
}

function planDay(day: number, demand: number): PlannedCharge[] {
  const isWeekend = [0, 6].includes(new Date(day * DAY_MS).getUTCDay());
  return PEAK_HOURS.flatMap(({ hour, patterns }) => {
    const startMs = day * DAY_MS + Math.round(seededRandom([hour - 1, hour + 2], day, hour) * HOUR_MS);
    return patterns
      .filter(({ stationId, chance }) => seededRandom([0, 1], day, stationId) < demand * chance[isWeekend ? 1 : 0])
      .map(({ stationId, connectorId, kwh, kw }) => {
        const energyWh = Math.round(1000 * seededRandom(kwh, day, stationId, "energy"));
        const durationSeconds = Math.round((3.6 * energyWh) / seededRandom(kw, day, stationId, "power"));
        return { stationId, connectorId, startMs, energyWh, durationSeconds };
      });
  });
}

function seededRandom([least, most]: [number, number], ...seed: (number | string)[]): number {
  return least + ((most - least) * createHash("sha256").update(seed.join()).digest().readUInt32BE()) / 2 ** 32;
}
