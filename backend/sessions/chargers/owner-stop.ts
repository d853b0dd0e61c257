import { isLost } from "../../domain/sessions/control.ts";
import { fundingOf, type Session } from "../../domain/sessions/session.ts";
import { guards } from "../../store/guards.ts";
import type { Db } from "../../store/schema.ts";
import { findLiveSessions } from "../../store/sessions/sessions.ts";
import { askToStop } from "../lifecycle/requests.ts";
import type { Oracle } from "../oracle.ts";
import { askToStopDirectly } from "../unstored/stop-directly.ts";

/** The sessions that a charger is running or is about to, on one connector or on all. */
export async function findRunning(db: Db, stationId: string, connectorId?: number): Promise<Session[]> {
  return (await findCharges(db, stationId, connectorId)).filter(
    (session) => !isLost(session.control.outlet) && !isUnserved(session),
  );
}

/** Ends sessions for their station's owner, and gives their ids. Their drivers pay for no idle time from now on. */
export function stopForOwner(oracle: Oracle, stationId: string, connectorId?: number): Promise<string[]> {
  async function stopEach(db: Db, stop: (session: Session) => Promise<Session>): Promise<string[]> {
    // The owner may see a charge running that the charger's statuses deny.
    const charges = await findCharges(db, stationId, connectorId);
    const stoppable = charges.filter(({ control, status }) => !isLost(control.outlet) || status !== "held");
    for (const session of stoppable) await stop(session);
    return stoppable.map(({ id }) => id);
  }

  return oracle.store
    .write((tx) => stopEach(tx.db, (session) => askToStop(oracle, tx, session, "owner")), {
      guard: guards.station(stationId),
    })
    .catch(() => stopEach(oracle.store.db, (session) => askToStopDirectly(oracle, session, "owner")));
}

async function findCharges(db: Db, stationId: string, connectorId?: number): Promise<Session[]> {
  const charges = (await findLiveSessions(db, stationId)).filter((session) => !isOnlyPluggedIn(session));
  if (connectorId === undefined) return charges;
  // One that has not named its outlet may be here if no other is. If nobody pays for it, a mistake harms nobody.
  const isTaken = charges.some((session) => session.connectorId === connectorId);
  const mayBeHere = (session: Session): boolean =>
    session.connectorId === 0 && (!isTaken || fundingOf(session) === "none");
  return charges.filter((session) => session.connectorId === connectorId || mayBeHere(session));
}

/** Nobody pays for it, nothing shows that it has drawn energy, and no restore can have lost that. */
function isUnserved(session: Session): boolean {
  const { start, forgotten } = session.control;
  return fundingOf(session) === "none" && session.usage.energyWh === 0 && start.state === "unsent" && !forgotten;
}

/** In OCPP 2.x a cable alone can begin a transaction. */
function isOnlyPluggedIn(session: Session): boolean {
  return session.token === null && isUnserved(session);
}
