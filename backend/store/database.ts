import type { Db } from "./schema.ts";

export type DatabaseKind = "sqlite" | "postgres";

/** The operations that differ between SQLite and PostgreSQL. */
export interface Database {
  kind: DatabaseKind;
  db: Db;
  /** Runs `work` in a transaction while no other writes, in any process. Resolves once that is on disk. */
  transact(work: (db: Db) => Promise<void>): Promise<void>;
  close(): Promise<void>;
}

/** Whatever is not a PostgreSQL URL is the path of an SQLite file. */
export function databaseKind(url: string): DatabaseKind {
  return /^postgres(ql)?:\/\//.test(url) ? "postgres" : "sqlite";
}
