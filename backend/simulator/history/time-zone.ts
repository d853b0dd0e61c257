import { zoneOffset } from "../../domain/time/time-zone.ts";
import { DAY_MS } from "../../domain/time/units.ts";
import { quote, TableError } from "../../platform/csv/table-error.ts";

/** The instants at which a zone's clocks show a time, earliest first: none or two when the clocks change. */
export type ZoneClock = (wallMs: number) => number[];

export function zoneClock(timeZone: string): ZoneClock {
  requireZone(timeZone);
  const offsetMsAt = (epochMs: number): number => zoneOffset(timeZone, epochMs).offsetMs;

  return (wallMs) => {
    const [before, after] = [offsetMsAt(wallMs - DAY_MS), offsetMsAt(wallMs + DAY_MS)];
    if (before === after) return [wallMs - before];
    return [wallMs - before, wallMs - after].filter((epochMs) => epochMs + offsetMsAt(epochMs) === wallMs);
  };
}

function requireZone(timeZone: string): void {
  try {
    new Intl.DateTimeFormat("en-US", { timeZone });
  } catch {
    throw new TableError(`--time-zone ${quote(timeZone)} is unknown. Use a name such as Europe/Zurich.`);
  }
}
