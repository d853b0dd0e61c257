import type { PowerLimits } from "../../domain/metering/when-to-stop.ts";
import { compositeSchedule } from "../../domain/power/composite.ts";
import { leastPowerW, withoutLowLimits } from "../../domain/power/least-power.ts";
import type { Supply } from "../../domain/power/profile.ts";
import { lowest, merged, type Period } from "../../domain/power/schedule.ts";
import { type Control, isLost } from "../../domain/sessions/control.ts";
import type { Session } from "../../domain/sessions/session.ts";
import type { Db } from "../../store/schema.ts";
import { findChargesSince } from "../../store/sessions/sessions.ts";
import { findProfiles, findSupply, type StoredProfile } from "../../store/stations/charging-profiles.ts";
import {
  findLastReplacedMs,
  findReplacedProfiles,
  type ReplacedProfiles,
} from "../../store/stations/replaced-profiles.ts";

/** No session lives longer. */
const LONGEST_LIFE_MS = 7 * 86_400_000;

/** A station's profiles, and the span for which they are read. */
interface Limited {
  stored: StoredProfile[];
  supply: Supply;
  fromMs: number;
  toMs: number;
}

export function latestEndMs({ expiresAtMs, createdAtMs }: Session): number {
  return expiresAtMs ?? createdAtMs + LONGEST_LIFE_MS;
}

/** The station's present profiles cover the time since they last changed. Earlier pauses are kept in the session. */
export async function findPowerLimits(db: Db, session: Session): Promise<PowerLimits> {
  return limitsUnder(db, session, session.stationId === null ? [] : await findProfiles(db, session.stationId));
}

/** The session's control once these profiles have been replaced. It keeps the pauses that they had caused. */
export async function withLimitsChanged(
  db: Db,
  session: Session,
  { profiles, untilMs }: ReplacedProfiles,
): Promise<Control> {
  const pauses = (await limitsUnder(db, session, profiles)).pauses
    .filter(({ fromMs }) => fromMs < untilMs)
    .map(({ fromMs, toMs }) => ({ fromMs, toMs: Math.min(toMs, untilMs) }));
  return { ...session.control, limits: { changedAtMs: untilMs, pauses } };
}

/** The same for all the changes that a new session has missed, as its start came late. */
export async function withMissedLimits(db: Db, session: Session): Promise<Control> {
  let { control } = session;
  const sinceMs = control.limits?.changedAtMs ?? startMsOf(session);
  if ((await findLastReplacedMs(db, session.stationId ?? "")) <= sinceMs) return control;
  for (const replaced of await findReplacedProfiles(db, session.stationId ?? "", sinceMs))
    control = await withLimitsChanged(db, { ...session, control }, replaced);
  return control;
}

async function limitsUnder(db: Db, session: Session, stored: StoredProfile[]): Promise<PowerLimits> {
  const { stationId, control, ratedPowerW } = session;
  const { changedAtMs: limitsChangedAtMs, pauses: earlier = [] } = control.limits ?? {};
  const own = profilesOf(session, stored);
  const fromMs = Math.max(limitsChangedAtMs ?? startMsOf(session), ...own.map(({ setAtMs }) => setAtMs));
  const toMs = latestEndMs(session);
  const isShared = own.some(({ profile }) => profile.purpose === "stationMax");

  let schedule: Period[] = [{ fromMs, powerW: Infinity }];
  let usable = schedule;
  if (stationId !== null && own.length > 0) {
    const supply = await findSupply(db, stationId);
    const neighbours = isShared ? await findChargesSince(db, stationId, fromMs) : [];
    const zeroed = stored.map((one) => ({ ...one, profile: withoutLowLimits(one.profile, ratedPowerW, supply) }));
    schedule = limitOf(session, { stored, supply, fromMs, toMs });
    usable = usableLimit(session, neighbours, { stored: zeroed, supply, fromMs, toMs });
  }
  const pauses = usable.flatMap(({ fromMs, powerW }, index) =>
    powerW === 0 ? { fromMs, toMs: usable[index + 1]?.fromMs ?? Math.max(fromMs, toMs) } : [],
  );
  const beforeW = limitsChangedAtMs === undefined ? Infinity : 0;
  const lifts = schedule.filter(({ powerW }, index) => powerW > (schedule[index - 1]?.powerW ?? beforeW));
  const withinRating = (periods: Period[]): Period[] =>
    periods.map((period) => ({ ...period, powerW: Math.min(period.powerW, ratedPowerW) }));
  return {
    pauses: [...earlier, ...pauses],
    lifts: withinRating(lifts),
    shared: isShared ? withinRating(schedule) : undefined,
  };
}

/** The session's limit, and zero while the station's maximum is too low for all the cars that may draw on it. */
function usableLimit(session: Session, charges: Session[], limited: Limited): Period[] {
  const leastW = leastPowerW(session.ratedPowerW, limited.supply);
  const neighbours = charges.filter(({ connectorId }) => connectorId > 0 && connectorId !== session.connectorId);
  const schedules = [
    limitOf(session, limited),
    limitOf({ ...session, connectorId: 0 }, limited),
    ...neighbours.map((one) => lowest([limitOf(one, limited), presenceOf(one)], limited.fromMs, limited.toMs)),
  ];
  return merged(schedules, limited.fromMs, ([ownW = 0, stationW = 0, ...othersW]) => {
    const rivals = othersW.filter((powerW) => powerW > 0).length;
    return rivals > 0 && stationW < (rivals + 1) * leastW ? 0 : ownW;
  });
}

function limitOf(session: Session, { stored, ...span }: Limited): Period[] {
  const profiles = profilesOf(session, stored).map(({ profile }) => profile);
  return compositeSchedule(profiles, { ...span, connectorId: session.connectorId, sessionStartMs: startMsOf(session) });
}

/** No limit while its transaction runs, and zero before and after. */
function presenceOf(session: Session): Period[] {
  const { outlet } = session.control;
  return [
    { fromMs: 0, powerW: 0 },
    { fromMs: startMsOf(session), powerW: Infinity },
    { fromMs: session.endedAtMs ?? (isLost(outlet) ? outlet.atMs : Infinity), powerW: 0 },
  ];
}

function profilesOf({ id }: Session, stored: StoredProfile[]): StoredProfile[] {
  return stored.filter(({ sessionId }) => sessionId === null || sessionId === id);
}

function startMsOf({ startedAtMs, control, authorizedAtMs, createdAtMs }: Session): number {
  return startedAtMs ?? control.meteredFromMs ?? authorizedAtMs ?? createdAtMs;
}
