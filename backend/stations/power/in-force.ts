import { compositeSchedule } from "../../domain/power/composite.ts";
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

/** Those whose transaction the charger is running, the newest first. */
export async function findRunningSessions(db: Db, stationId: string): Promise<Session[]> {
  const live = await findLiveSessions(db, stationId);
  return live
    .filter(({ transactionId, control }) => transactionId !== null && control.outlet.state !== "superseded")
    .reverse();
}

export async function findProfilesInForce(db: Db, stationId: string): Promise<StoredProfile[]> {
  const running = new Set((await findRunningSessions(db, stationId)).map(({ id }) => id));
  return (await findProfiles(db, stationId)).filter(({ sessionId }) => sessionId === null || running.has(sessionId));
}

/**
 * What the owner's limits and profiles allow a connector over a span, with no plan. Infinity is no limit.
 * Connector 0 gives the station's maximum, which its connectors share.
 */
export async function findOwnerLimits(db: Db, stationId: string, span: Span): Promise<Period[]> {
  const ownerProfiles = (await findProfilesInForce(db, stationId)).filter(({ plan }) => !plan);
  return composite(db, stationId, span, ownerProfiles);
}

/** The same with our plans and holds: what the charger will allow, by our record. */
export async function findAllowed(db: Db, stationId: string, span: Span): Promise<Period[]> {
  return composite(db, stationId, span, await findProfilesInForce(db, stationId));
}

async function composite(db: Db, stationId: string, span: Span, stored: StoredProfile[]): Promise<Period[]> {
  const profiles = stored.map(({ profile }) => profile);
  const session = (await findRunningSessions(db, stationId)).find(
    ({ connectorId }) => connectorId === span.connectorId,
  );
  const supply = await findSupply(db, stationId);
  return compositeSchedule(profiles, { ...span, supply, sessionStartMs: session?.startedAtMs ?? undefined });
}
