import type { PowerLimits } from "../../domain/metering/when-to-stop.ts";
import { compositeSchedule } from "../../domain/power/composite.ts";
import type { Period } from "../../domain/power/schedule.ts";
import type { Session } from "../../domain/sessions/session.ts";
import type { Db } from "../../store/schema.ts";
import { findProfiles, findSupply } from "../../store/stations/charging-profiles.ts";

/** No session lives longer. */
const LONGEST_LIFE_MS = 7 * 86_400_000;

export function latestEndMs({ expiresAtMs, createdAtMs }: Session): number {
  return expiresAtMs ?? createdAtMs + LONGEST_LIFE_MS;
}

/** The station's present profiles cover the time since they last changed. Earlier pauses are kept in the session. */
export async function findPowerLimits(db: Db, session: Session): Promise<PowerLimits> {
  const { stationId, connectorId, control, createdAtMs, startedAtMs } = session;
  const { changedAtMs: limitsChangedAtMs, pauses: earlier = [] } = control.limits ?? {};
  const stored = stationId === null ? [] : await findProfiles(db, stationId);
  const own = stored.filter(({ sessionId }) => sessionId === null || sessionId === session.id);
  const sessionStartMs = startedAtMs ?? session.authorizedAtMs ?? createdAtMs;
  const fromMs = Math.max(limitsChangedAtMs ?? sessionStartMs, ...own.map(({ setAtMs }) => setAtMs));
  const toMs = latestEndMs(session);

  let schedule: Period[] = [{ fromMs, powerW: Infinity }];
  if (stationId !== null && own.length > 0) {
    const range = { connectorId, fromMs, toMs, sessionStartMs, supply: await findSupply(db, stationId) };
    schedule = compositeSchedule(
      own.map(({ profile }) => profile),
      range,
    );
  }
  const pauses = schedule.flatMap(({ fromMs, powerW }, index) =>
    powerW === 0 ? { fromMs, toMs: schedule[index + 1]?.fromMs ?? Math.max(fromMs, toMs) } : [],
  );
  const beforeW = limitsChangedAtMs === undefined ? Infinity : 0;
  const lifts = schedule.filter(({ powerW }, index) => powerW > (schedule[index - 1]?.powerW ?? beforeW));
  const withinRating = (periods: Period[]): Period[] =>
    periods.map((period) => ({ ...period, powerW: Math.min(period.powerW, session.ratedPowerW) }));
  const isShared = own.some(({ profile }) => profile.purpose === "stationMax");
  return {
    pauses: [...earlier, ...pauses],
    lifts: withinRating(lifts),
    shared: isShared ? withinRating(schedule) : undefined,
  };
}
