import type { Selectable } from "kysely";
import type { Db, Tables } from "../schema.ts";

/*
 * Which node holds each charger. Of two jobs that read the same last version one is run again, so versions become
 * visible in their order, and a reader misses none.
 */

export type SocketRecord = Selectable<Tables["sockets"]>;

async function nextVersion(db: Db): Promise<number> {
  const query = db.selectFrom("sockets").select((select) => select.fn.max("version").as("version"));
  return ((await query.executeTakeFirst())?.version ?? 0) + 1;
}

async function save(db: Db, stationIds: string[], changes: Pick<SocketRecord, "version"> & Partial<SocketRecord>) {
  if (stationIds.length === 0) return;
  await db
    .insertInto("sockets")
    .values(stationIds.map((stationId) => ({ stationId, ...changes })))
    .onConflict((conflict) => conflict.column("stationId").doUpdateSet(changes))
    .execute();
}

export interface SocketUpdate {
  connected: string[];
  disconnected: string[];
  /** The stations that must log in again, on whichever node they are. */
  evicted: string[];
}

/** Returns the update's version. */
export async function saveSocketUpdate(db: Db, nodeId: string, update: SocketUpdate): Promise<number> {
  const version = await nextVersion(db);
  await save(db, update.evicted, { version, evictedVersion: version });
  await save(db, update.connected, { version, nodeId });
  if (update.disconnected.length > 0) {
    const ofNode = db.updateTable("sockets").where("nodeId", "=", nodeId).where("stationId", "in", update.disconnected);
    await ofNode.set({ version, nodeId: null }).execute();
  }
  return version;
}

export async function releaseSockets(db: Db, nodeId: string): Promise<void> {
  const version = await nextVersion(db);
  await db.updateTable("sockets").set({ version, nodeId: null }).where("nodeId", "=", nodeId).execute();
}

export function findSocketsAfter(db: Db, version: number): Promise<SocketRecord[]> {
  return db.selectFrom("sockets").selectAll().where("version", ">", version).execute();
}

/** The stations whose chargers are with a node other than this one. */
export function selectHeldElsewhere(db: Db, nodeId: string) {
  return db.selectFrom("sockets").select("sockets.stationId").where("nodeId", "!=", nodeId);
}

export async function isHeldElsewhere(db: Db, nodeId: string, stationId: string): Promise<boolean> {
  return Boolean(await selectHeldElsewhere(db, nodeId).where("stationId", "=", stationId).executeTakeFirst());
}
