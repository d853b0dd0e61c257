import { compositeSchedule } from "../../domain/power/composite.ts";
import type { Supply } from "../../domain/power/profile.ts";
import type { Period } from "../../domain/power/schedule.ts";
import type { Session } from "../../domain/sessions/session.ts";
import type { Db } from "../../store/schema.ts";
import { findLiveSessions } from "../../store/sessions/sessions.ts";
import { findProfiles, findSupply, type StoredProfile } from "../../store/stations/charging-profiles.ts";

interface Span {
  connectorId: number;
  fromMs: number;
  toMs: number;
}

/** All that decides how much power a station's connectors may draw. */
export interface PowerState {
  running: Session[];
  /** Those in force. */
  profiles: StoredProfile[];
  supply: Supply;
}

/** Those whose transaction the charger is running, the newest first. */
export async function findRunningSessions(db: Db, stationId: string): Promise<Session[]> {
  const live = await findLiveSessions(db, stationId);
  return live
    .filter(({ transactionId, control }) => transactionId !== null && control.outlet.state !== "superseded")
    .reverse();
}

export async function findProfilesInForce(db: Db, stationId: string): Promise<StoredProfile[]> {
  return inForce(await findProfiles(db, stationId), await findRunningSessions(db, stationId));
}

export async function findPowerState(db: Db, stationId: string): Promise<PowerState> {
  const running = await findRunningSessions(db, stationId);
  const profiles = inForce(await findProfiles(db, stationId), running);
  return { running, profiles, supply: await findSupply(db, stationId) };
}

function inForce(profiles: StoredProfile[], running: Session[]): StoredProfile[] {
  return profiles.filter(({ sessionId }) => sessionId === null || running.some(({ id }) => id === sessionId));
}

/**
 * What the owner's limits and profiles allow a connector over a span, with no plan. Infinity is no limit.
 * Connector 0 gives the station's maximum, which its connectors share.
 */
export function allowedByOwner(state: PowerState, span: Span): Period[] {
  return allowedByCharger({ ...state, profiles: state.profiles.filter(({ plan }) => !plan) }, span);
}

/** The same with our plans and holds: what the charger will allow, by our record. */
export function allowedByCharger({ running, profiles, supply }: PowerState, span: Span): Period[] {
  const session = running.find(({ connectorId }) => connectorId === span.connectorId);
  return compositeSchedule(
    profiles.map(({ profile }) => profile),
    { ...span, supply, sessionStartMs: session?.startedAtMs ?? undefined },
  );
}
