import { TableError } from "../../platform/csv/table-error.ts";

/** A session, or a part of one that is too long for one prepayment. */
export interface Leg {
  line: number;
  startMs: number;
  durationSeconds: number;
  energyWh: number;
}

const DAY_SECONDS = 86_400;
/** With the last leg's remainder and the time to settle, this stays within the contract's seven days. */
const LEG_SECONDS = 6 * DAY_SECONDS;
const MAX_SESSION_DAYS = 366;
/** The contract keeps a station's rated power in 24 bits. */
const MAX_RATED_POWER_W = 2 ** 24 - 1;
/** Files give times to the minute, so a session of no length may have lasted this long. The contract allows as much. */
const SHORTEST_SECONDS = 60;

/** All legs but the last are whole minutes and whole kWh, so that their prices add up to the session's exactly. */
export function splitIntoLegs(session: Leg): Leg[] {
  const { line, startMs, durationSeconds, energyWh } = session;
  if (durationSeconds > MAX_SESSION_DAYS * DAY_SECONDS) {
    throw new TableError(`Line ${line}: the session lasts over ${MAX_SESSION_DAYS} days, the limit. Check its dates.`);
  }
  if (ratedPowerForW(session) > MAX_RATED_POWER_W) {
    throw new TableError(
      `Line ${line}: ${energyWh} Wh in ${durationSeconds} s is over 16 MW, more than any station may deliver. Check --energy-unit and --decimal-mark.`,
    );
  }

  const count = Math.max(1, Math.ceil(durationSeconds / LEG_SECONDS));
  const seconds = Math.floor(durationSeconds / count / 60) * 60;
  const wh = Math.floor(energyWh / count / 1000) * 1000;
  return Array.from({ length: count }, (_, at) => ({
    line,
    startMs: startMs + at * seconds * 1000,
    durationSeconds: at < count - 1 ? seconds : durationSeconds - at * seconds,
    energyWh: at < count - 1 ? wh : energyWh - at * wh,
  }));
}

/** The rated power of a station that could have delivered this. */
export function ratedPowerForW({ energyWh, durationSeconds }: Leg): number {
  return Math.max(1, Math.ceil((energyWh * 3600) / Math.max(durationSeconds, SHORTEST_SECONDS)));
}
