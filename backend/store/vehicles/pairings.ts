import type { Session } from "../../domain/sessions/session.ts";
import type { Db } from "../schema.ts";

export interface Pairing {
  stationId: string;
  connectorId: number;
}

/** The vehicle stays at the connector until that is reported free, or the vehicle is recognised at another. */
export async function savePairing(db: Db, { vehicleId, stationId, connectorId }: Session): Promise<void> {
  if (vehicleId === null || stationId === null) return;
  await deletePairing(db, vehicleId);
  const at = db.updateTable("connectors").where("stationId", "=", stationId).where("connectorId", "=", connectorId);
  await at.set({ vehicleId }).execute();
}

export async function deletePairing(db: Db, vehicleId: string): Promise<void> {
  await db.updateTable("connectors").set({ vehicleId: null }).where("vehicleId", "=", vehicleId).execute();
}

export function findPairing(db: Db, vehicleId: string): Promise<Pairing | undefined> {
  const connectors = db.selectFrom("connectors").select(["stationId", "connectorId"]);
  return connectors.where("vehicleId", "=", vehicleId).executeTakeFirst();
}
