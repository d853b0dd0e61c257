import type { Selectable } from "kysely";
import type { Db, Tables } from "../schema.ts";

export type Progress = Selectable<Tables["stationProgress"]>;

export function findProgress(db: Db, stationId: string): Promise<Progress[]> {
  return db.selectFrom("stationProgress").selectAll().where("stationId", "=", stationId).execute();
}

export async function saveProgress(db: Db, progress: Progress): Promise<void> {
  await db
    .insertInto("stationProgress")
    .values(progress)
    .onConflict((conflict) => conflict.columns(["stationId", "task"]).doUpdateSet(progress))
    .execute();
}
