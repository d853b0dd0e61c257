import type { Session } from "../../domain/sessions/session.ts";
import type { Db } from "../../store/schema.ts";
import { findLiveSessions } from "../../store/sessions/sessions.ts";
import { askToStop } from "../lifecycle/requests.ts";
import type { Oracle } from "../oracle.ts";

/** The sessions that a charger is running or is about to, on one connector or on all. */
export async function findRunning(db: Db, stationId: string, connectorId?: number): Promise<Session[]> {
  return (await findLiveSessions(db, stationId)).filter(({ control, funding, usage, token, ...session }) => {
    const isLost = control.superseded || control.vacatedAtMs !== undefined;
    // In OCPP 2.x a cable alone can begin a transaction.
    const isOnlyPluggedIn = funding === "none" && token === null && usage.energyWh === 0;
    return !isLost && !isOnlyPluggedIn && session.connectorId === (connectorId ?? session.connectorId);
  });
}

/** Ends sessions for their station's owner, and gives their ids. Their drivers pay for no idle time from now on. */
export function stopForOwner(oracle: Oracle, stationId: string, connectorId?: number): Promise<string[]> {
  return oracle.store.write(async (tx) => {
    const running = await findRunning(tx.db, stationId, connectorId);
    for (const session of running) {
      const control = { ...session.control, maxIdleSeconds: session.usage.idleSeconds };
      await askToStop(oracle, tx, { ...session, control }, "owner");
    }
    return running.map(({ id }) => id);
  });
}
