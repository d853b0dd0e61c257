import type { Selectable } from "kysely";
import type { Db, Tables } from "../schema.ts";
import type { Station } from "../stations/stations.ts";

export type Pass = Selectable<Tables["passes"]>;

/** Those that a previous owner gave count for nothing. */
function select(db: Db, { id, owner }: Station) {
  return db.selectFrom("passes").selectAll().where("stationId", "=", id).where("owner", "=", owner);
}

export function findPass(db: Db, station: Station, token: string): Promise<Pass | undefined> {
  return select(db, station).where("token", "=", token).executeTakeFirst();
}

export function findLocalList(db: Db, station: Station): Promise<Pass[]> {
  return select(db, station).where("kind", "=", "list").orderBy("token").execute();
}

export async function replaceLocalList(db: Db, stationId: string, passes: Pass[]): Promise<void> {
  await db.deleteFrom("passes").where("stationId", "=", stationId).where("kind", "=", "list").execute();
  if (passes.length > 0) await db.insertInto("passes").values(passes).execute();
}

/** Also forgets the station's starts that were never taken up. */
export async function insertStartPass(db: Db, pass: Pass, nowMs: number): Promise<void> {
  const starts = db.deleteFrom("passes").where("stationId", "=", pass.stationId).where("kind", "=", "start");
  await starts.where("expiresAtMs", "<=", nowMs).execute();
  await db.insertInto("passes").values(pass).execute();
}

export async function deletePass(db: Db, { stationId, token }: Pass): Promise<void> {
  await db.deleteFrom("passes").where("stationId", "=", stationId).where("token", "=", token).execute();
}
