import { midnightWallMs } from "../../domain/time/calendar.ts";
import { DAY_MS } from "../../domain/time/units.ts";
import { TableError } from "../../platform/csv/table-error.ts";
import { type Leg, ratedPowerForW, splitIntoLegs } from "../replay/legs.ts";
import { RowError } from "./bad-rows.ts";
import type { Reading } from "./reading.ts";

export const LONG_SESSION_DAYS = 7;
/** No car takes this much on average over a session. A lorry can, so more is noted and not refused. */
export const MAX_PLAUSIBLE_POWER_W = 500_000;
/** The kind of all faults that a wrong unit would cause. */
export const TOO_MUCH_ENERGY = "too much energy";

const USUAL_STAY_MS = 2 * DAY_MS;

/** Notes a session that is hard to believe, and refuses one that cannot be played. */
export function checkPlausible(session: Leg, { notes, badRows }: Reading): void {
  const isTooFast = ratedPowerForW(session) > MAX_PLAUSIBLE_POWER_W;
  try {
    // Asked now, while the row can still be left out.
    splitIntoLegs(session);
  } catch (error) {
    if (!(error instanceof TableError)) throw error;
    throw new RowError(session.line, isTooFast ? TOO_MUCH_ENERGY : "too long", error.message);
  }

  if (isTooFast) {
    badRows.countTowards(TOO_MUCH_ENERGY);
    notes.add(
      session.line,
      `the average power is over ${MAX_PLAUSIBLE_POWER_W / 1000} kW, more than a car can take. Check the times, the energy and its unit.`,
    );
  }
  if (session.durationSeconds * 1000 > LONG_SESSION_DAYS * DAY_MS) {
    notes.add(
      session.line,
      `the session lasts more than ${LONG_SESSION_DAYS} days, and is billed in full. Check its dates.`,
    );
  }
}

/** Whether exchanging day and month, in the start, the end or both, would give an ordinary session. */
export function mayBeSwapped(startWallMs: number, endWallMs: number): boolean {
  return withSwapped(startWallMs).some((startMs) =>
    withSwapped(endWallMs).some((endMs) => endMs >= startMs && endMs - startMs <= USUAL_STAY_MS),
  );
}

function withSwapped(wallMs: number): number[] {
  const at = new Date(wallMs);
  const dayMs =
    at.getUTCDate() > 12 ? undefined : midnightWallMs(at.getUTCFullYear(), at.getUTCDate(), at.getUTCMonth() + 1);
  return dayMs === undefined ? [wallMs] : [wallMs, dayMs + (wallMs % DAY_MS)];
}
