import type { Db } from "../schema.ts";
import type { StoredProfile } from "./charging-profiles.ts";

/** The profiles, apart from those of single sessions, that a station's charger held until a change. */
export interface ReplacedProfiles {
  untilMs: number;
  profiles: StoredProfile[];
}

/** Also deletes those that were replaced before `keepFromMs`. Of two changes at one moment, the first counts. */
export async function insertReplacedProfiles(
  db: Db,
  stationId: string,
  { untilMs, profiles }: ReplacedProfiles,
  keepFromMs: number,
): Promise<void> {
  await db
    .deleteFrom("replacedProfiles")
    .where("stationId", "=", stationId)
    .where("untilMs", "<", keepFromMs)
    .execute();
  await db
    .insertInto("replacedProfiles")
    .values({ stationId, untilMs, profiles: JSON.stringify(profiles) })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
}

/** The oldest first. */
export async function findReplacedProfiles(db: Db, stationId: string, afterMs: number): Promise<ReplacedProfiles[]> {
  const atStation = db.selectFrom("replacedProfiles").selectAll().where("stationId", "=", stationId);
  const rows = await atStation.where("untilMs", ">", afterMs).orderBy("untilMs").execute();
  return rows.map(({ untilMs, profiles }) => ({ untilMs, profiles: JSON.parse(profiles) }));
}

/** Minus infinity if the station's profiles have not been replaced of late. */
export async function findLastReplacedMs(db: Db, stationId: string): Promise<number> {
  const own = db.selectFrom("replacedProfiles").select("untilMs").where("stationId", "=", stationId);
  return (await own.orderBy("untilMs", "desc").limit(1).executeTakeFirst())?.untilMs ?? -Infinity;
}
