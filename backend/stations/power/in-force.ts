import { compositeSchedule } from "../../billing/power/composite.ts";
import type { Period } from "../../billing/power/schedule.ts";
import type { Session } from "../../billing/session.ts";
import { findProfiles, findSupply, type StoredProfile } from "../../store/charging-profiles.ts";
import type { Db } from "../../store/schema.ts";
import { findLiveSessions } from "../../store/sessions.ts";

/** Those whose transaction the charger is running, the newest first. */
export async function findRunningSessions(db: Db, stationId: string): Promise<Session[]> {
  const live = await findLiveSessions(db, stationId);
  return live.filter(({ transactionId, control }) => transactionId !== null && !control.superseded).reverse();
}

export async function findProfilesInForce(db: Db, stationId: string): Promise<StoredProfile[]> {
  const running = new Set((await findRunningSessions(db, stationId)).map(({ id }) => id));
  return (await findProfiles(db, stationId)).filter(({ sessionId }) => sessionId === null || running.has(sessionId));
}

/**
 * What the owner's limits and profiles allow a connector over a span, with no plan. Infinity is no limit.
 * Connector 0 gives the station's maximum, which its connectors share.
 */
export async function findOwnerLimits(
  db: Db,
  stationId: string,
  span: { connectorId: number; fromMs: number; toMs: number },
): Promise<Period[]> {
  const profiles = (await findProfilesInForce(db, stationId)).flatMap(({ plan, profile }) => (plan ? [] : profile));
  const session = (await findRunningSessions(db, stationId)).find(
    ({ connectorId }) => connectorId === span.connectorId,
  );
  const supply = await findSupply(db, stationId);
  return compositeSchedule(profiles, { ...span, supply, sessionStartMs: session?.startedAtMs ?? undefined });
}
