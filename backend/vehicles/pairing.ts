import type { Session } from "../domain/sessions/session.ts";
import type { Db } from "../store/schema.ts";
import { findVehicleSessions } from "../store/sessions/sessions.ts";
import { findPairing, type Pairing } from "../store/vehicles/pairings.ts";

export interface Whereabouts {
  /** Where it is plugged in, if we know. */
  pairing: Pairing | undefined;
  /** Its session that is under way, or about to be. */
  live: Session | undefined;
  /** The live session, or else its last one. */
  latest: Session | undefined;
}

export async function findWhereabouts(db: Db, vehicleId: string): Promise<Whereabouts> {
  const recent = await findVehicleSessions(db, vehicleId);
  const live = recent.find(
    ({ status, endedAtMs, control }) =>
      (status === "starting" || status === "charging") && endedAtMs === null && control.outlet.state !== "superseded",
  );
  const { stationId, connectorId = 0, transactionId, control } = live ?? {};
  const isRunning = stationId && transactionId && control?.outlet.state === "inUse";
  return {
    pairing: isRunning ? { stationId, connectorId } : await findPairing(db, vehicleId),
    live,
    latest: live ?? recent.find(({ startedAtMs }) => startedAtMs !== null),
  };
}
