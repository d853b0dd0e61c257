import type { Selectable } from "kysely";
import type { Db, Tables } from "../schema.ts";

export type ConfigurationChange = Selectable<Tables["configurationChanges"]>;

export function findConfigurationChanges(db: Db, stationId: string): Promise<ConfigurationChange[]> {
  return db.selectFrom("configurationChanges").selectAll().where("stationId", "=", stationId).execute();
}

export async function saveConfigurationChange(db: Db, change: ConfigurationChange): Promise<void> {
  await db
    .insertInto("configurationChanges")
    .values(change)
    .onConflict((conflict) => conflict.columns(["stationId", "key"]).doUpdateSet(change))
    .execute();
}

export async function noteRestart(db: Db, stationId: string): Promise<void> {
  await db.updateTable("configurationChanges").set({ needsRestart: 0 }).where("stationId", "=", stationId).execute();
}
