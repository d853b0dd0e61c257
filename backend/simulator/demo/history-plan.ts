import { createHash } from "node:crypto";
import { DAY_MS, HOUR_MS } from "../../domain/time/units.ts";
import type { RecordedSession } from "../virtual-charger/charge.ts";

export interface PlannedCharge extends RecordedSession {
  stationId: string;
  connectorId: number;
  startMs: number;
}

/** How one connector is used at one time of the day. */
interface Habit {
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

/** The charges of a rush begin together, which lets them share transactions. Hours are UTC. */
const RUSHES: { hour: number; habits: Habit[] }[] = [
  {
    hour: 7,
    habits: [
      { stationId: "OFFICE", connectorId: 1, chance: [0.7, 0], kwh: [9, 24], kw: [18, 21] },
      { stationId: "MARKET", connectorId: 1, chance: [0.4, 0.8], kwh: [12, 34], kw: [36, 48] },
    ],
  },
  {
    hour: 17,
    habits: [
      { stationId: "HARBOUR", connectorId: 1, chance: [0.8, 0.9], kwh: [22, 58], kw: [70, 135] },
      { stationId: "MOTORWAY", connectorId: 2, chance: [0.5, 1], kwh: [30, 68], kw: [130, 240] },
      { stationId: "GARAGE", connectorId: 1, chance: [0.4, 0.3], kwh: [14, 42], kw: [9, 10.8] },
    ],
  },
];

/** Made-up charges in the weeks before `untilMs`, on a network that slowly grows busier. The same for the same days. */
export function planHistory(untilMs: number): PlannedCharge[] {
  const today = Math.floor(untilMs / DAY_MS);
  const days = Array.from({ length: HISTORY_DAYS }, (_, index) => today - HISTORY_DAYS + 1 + index);
  return days
    .flatMap((day, index) => planDay(day, 0.75 + (0.4 * index) / HISTORY_DAYS))
    .filter(({ startMs }) => startMs <= untilMs - LAST_START_MS);
}

function planDay(day: number, demand: number): PlannedCharge[] {
  const isWeekend = [0, 6].includes(new Date(day * DAY_MS).getUTCDay());
  return RUSHES.flatMap(({ hour, habits }) => {
    const startMs = day * DAY_MS + Math.round(draw([hour - 1, hour + 2], day, hour) * HOUR_MS);
    return habits
      .filter(({ stationId, chance }) => draw([0, 1], day, stationId) < demand * chance[isWeekend ? 1 : 0])
      .map(({ stationId, connectorId, kwh, kw }) => {
        const energyWh = Math.round(1000 * draw(kwh, day, stationId, "energy"));
        const durationSeconds = Math.round((3.6 * energyWh) / draw(kw, day, stationId, "power"));
        return { stationId, connectorId, startMs, energyWh, durationSeconds };
      });
  });
}

function draw([least, most]: [number, number], ...seed: (number | string)[]): number {
  return least + ((most - least) * createHash("sha256").update(seed.join()).digest().readUInt32BE()) / 2 ** 32;
}
