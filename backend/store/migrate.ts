import { type Migration, Migrator } from "kysely/migration";
import type { DatabaseKind } from "./database.ts";
import * as initial from "./migrations/001-initial/index.ts";
import * as explicitControl from "./migrations/002-explicit-control.ts";
import * as chargerCare from "./migrations/003-charger-care.ts";
import * as everydayPortal from "./migrations/004-everyday-portal.ts";
import * as guards from "./migrations/005-guards.ts";
import { createBuilder } from "./migrations/builder.ts";
import type { Db } from "./schema.ts";

/** Applied in the order of their names. The schema's version is their count. */
function migrations(kind: DatabaseKind): Record<string, Migration> {
  return {
    "001-initial": { up: (db) => initial.up(createBuilder(db, kind)) },
    "002-explicit-control": { up: (db) => explicitControl.up(createBuilder(db, kind)) },
    "003-charger-care": { up: (db) => chargerCare.up(createBuilder(db, kind)) },
    "004-everyday-portal": { up: (db) => everydayPortal.up(createBuilder(db, kind)) },
    "005-guards": { up: (db) => guards.up(createBuilder(db, kind)) },
  };
}

/** Brings the schema up to date, all or nothing. Nodes that start together take turns. */
export async function migrate(db: Db, kind: DatabaseKind): Promise<void> {
  const provider = { getMigrations: async () => migrations(kind) };
  const { error } = await new Migrator({ db, provider }).migrateToLatest();
  if (!(error instanceof Error)) return;
  if (error.message.includes("is missing")) {
    throw new Error("the database was written by a newer release of ChargeCoin", { cause: error });
  }
  throw error;
}
