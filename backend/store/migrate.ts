import { type Migration, Migrator } from "kysely/migration";
import * as initial from "./migrations/001-initial.ts";
import type { Db } from "./schema.ts";

/** Applied in the order of their names. The schema's version is their count. */
const MIGRATIONS: Record<string, Migration> = { "001-initial": initial };

/** Brings the schema up to date, all or nothing. */
export async function migrate(db: Db): Promise<void> {
  const provider = { getMigrations: async () => MIGRATIONS };
  const { error } = await new Migrator({ db, provider }).migrateToLatest();
  if (!(error instanceof Error)) return;
  if (error.message.includes("is missing")) {
    throw new Error("the database was written by a newer release of ChargeCoin", { cause: error });
  }
  throw error;
}
