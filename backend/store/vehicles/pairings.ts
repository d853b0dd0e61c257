import type { Db } from "../schema.ts";

export interface Pairing {
  stationId: string;
  connectorId: number;
}

function update(db: Db, { stationId, connectorId }: Pairing) {
  return db.updateTable("connectors").where("stationId", "=", stationId).where("connectorId", "=", connectorId);
}

/**
 * The vehicle stays at the connector until that is seen empty or begins another transaction, or the vehicle is
 * recognised at another. Null is a vehicle that we do not know.
 */
export async function savePairing(db: Db, at: Pairing, vehicleId: string | null): Promise<void> {
  if (vehicleId !== null) await deletePairing(db, vehicleId);
  await update(db, at).set({ vehicleId }).execute();
}

export async function markEmpty(db: Db, at: Pairing, emptyAtMs: number): Promise<void> {
  await update(db, at).set({ vehicleId: null, emptyAtMs }).execute();
}

export async function deletePairing(db: Db, vehicleId: string): Promise<void> {
  await db.updateTable("connectors").set({ vehicleId: null }).where("vehicleId", "=", vehicleId).execute();
}

export function findPairing(db: Db, vehicleId: string): Promise<Pairing | undefined> {
  const connectors = db.selectFrom("connectors").select(["stationId", "connectorId"]);
  return connectors.where("vehicleId", "=", vehicleId).executeTakeFirst();
}
