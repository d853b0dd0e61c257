import type { Guard } from "./guards.ts";
import type { Db } from "./schema.ts";
import type { Reading } from "./sessions/tallies.ts";

export type DatabaseKind = "sqlite" | "postgres";

/** One job's transaction. */
export interface Tx {
  /** A write may be sent only with the next read, so it counts no rows: ask for them with `returning`. */
  db: Db;
  /** Runs once the job's writes are on disk, and never if they are undone. It must not throw. */
  afterCommit(effect: () => void): void;
  /** Runs a part of the job that is undone alone if it throws. */
  attempt<T>(part: () => Promise<T>): Promise<T>;
  /** Adds a guard. It covers the whole job, also what that has read already. */
  guard(guard: Guard): void;
  /** Makes reads that the job is about to make, to save their round trips. It is skipped where there are none. */
  readAhead(reads: () => Promise<void>): Promise<void>;
  /** Runs one statement that raises a counter. It may stay if the job is undone, so no other job waits for this one. */
  count<T>(statement: (db: Db) => Promise<T>): Promise<T>;
}

/**
 * A job must await nothing but its own queries. After a conflict it is dropped where it stands and run again, so it
 * must change nothing outside the database, except in `afterCommit`.
 */
export type Job<T> = (tx: Tx) => Promise<T>;

export interface WriteOptions {
  /** The guard of the job's main subject. Without one, the job is checked against all others that have none. */
  guard?: Guard;
  /** Nobody's charge or money waits for it, so others may go first. */
  canWait?: boolean;
}

/** The operations that differ between SQLite and PostgreSQL. */
export interface Database {
  kind: DatabaseKind;
  /** For reading outside a job. Inside one it would wait for ever, or miss the job's writes: use `tx.db`. */
  db: Db;
  /** Runs a job, all or nothing. Resolves once its writes are on disk. */
  write<T>(job: Job<T>, options?: WriteOptions): Promise<T>;
  /** Says of each whether it is now on disk. It leaves out one whose session has changed, or is being changed. */
  writeReadings(readings: Reading[]): Promise<boolean[]>;
  /** Brings the schema up to date, however long that takes. */
  migrate(): Promise<void>;
  close(): Promise<void>;
}

/** Whatever is not a PostgreSQL URL is the path of an SQLite file. */
export function databaseKind(url: string): DatabaseKind {
  return /^postgres(ql)?:\/\//.test(url) ? "postgres" : "sqlite";
}
