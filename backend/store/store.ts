import { CompiledQuery } from "kysely";
import { type Database, type DatabaseKind, databaseKind } from "./database.ts";
import { migrate } from "./migrate.ts";
import type { Db } from "./schema.ts";
import { openSqlite } from "./sqlite/open.ts";

/** One job's part of a transaction. A job must await nothing but its own queries. */
export interface Tx {
  db: Db;
  /** Runs once the job's writes are on disk, and never if they are undone. It must not throw. */
  afterCommit(effect: () => void): void;
  /** Runs a part of the job that is undone alone if it throws. */
  attempt<T>(part: () => Promise<T>): Promise<T>;
}

export interface Store {
  kind: DatabaseKind;
  /** For reading outside a job. Inside one it would wait for ever, or miss the job's writes: use `tx.db`. */
  db: Db;
  /** Runs a job, all or nothing, with no other running on any node. Resolves once its writes are on disk. */
  write<T>(job: (tx: Tx) => Promise<T>): Promise<T>;
  close(): Promise<void>;
}

interface Queued {
  /** Runs the job, and returns what settles its promise. */
  run(tx: Tx): Promise<() => void>;
  reject(error: unknown): void;
}

/** Bounds how long a commit blocks the event loop. It is by time, since a reading is quick and a start is not. */
const PER_COMMIT = { maxJobs: 1024, minJobs: 64, busyMs: 100 };
const SAVEPOINT = CompiledQuery.raw("savepoint job");
const RELEASE = CompiledQuery.raw("release savepoint job");
const UNDO = CompiledQuery.raw("rollback to savepoint job");

/**
 * Opens a PostgreSQL URL or an SQLite file, and migrates it unless it is only to be read.
 * Jobs that arrive together share a commit, and so one sync of the disk.
 */
export async function openStore(url: string, { readOnly = false } = {}): Promise<Store> {
  const database =
    databaseKind(url) === "postgres"
      ? await (await import("./postgres/open.ts")).openPostgres(url, readOnly)
      : openSqlite(url, readOnly);
  const { kind, db } = database;
  if (!readOnly) {
    await migrate(db, kind).catch(async (error: unknown) => {
      await database.close();
      throw error;
    });
  }

  const queue: Queued[] = [];
  let draining: Promise<void> | undefined;

  async function drain(): Promise<void> {
    while (queue.length > 0) {
      await new Promise(setImmediate);
      const left = await commit(database, queue.splice(0, PER_COMMIT.maxJobs));
      queue.unshift(...left);
    }
    draining = undefined;
  }

  function write<T>(job: (tx: Tx) => Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      const run = (tx: Tx): Promise<() => void> =>
        tx
          .attempt(() => job(tx))
          .then(
            (result) => () => resolve(result),
            (error: unknown) => () => reject(error),
          );
      queue.push({ run, reject });
      draining ??= drain();
    });
  }

  async function close(): Promise<void> {
    await draining;
    await database.close();
  }

  return { kind, db, write, close };
}

/** Returns the jobs for which there was no time. */
async function commit(database: Database, jobs: Queued[]): Promise<Queued[]> {
  let left: Queued[] = [];
  const effects: (() => void)[] = [];
  try {
    await database.transact(async (transaction) => {
      const { tx, throwIfLost } = createTx(transaction, effects);
      const untilMs = performance.now() + PER_COMMIT.busyMs;
      for (const [index, job] of jobs.entries()) {
        if (index >= PER_COMMIT.minJobs && performance.now() > untilMs) {
          left = jobs.splice(index);
          break;
        }
        const settle = await job.run(tx);
        throwIfLost();
        effects.push(settle);
      }
    });
  } catch (error) {
    for (const job of jobs) job.reject(error);
    return left;
  }
  for (const effect of effects) effect();
  return left;
}

function createTx(db: Db, effects: (() => void)[]): { tx: Tx; throwIfLost(): void } {
  // A full disk or a lost connection can end the whole transaction. No job of it may then be reported as stored.
  let lost: { error: unknown } | undefined;
  function throwIfLost(): void {
    if (lost) throw lost.error;
  }

  async function attempt<T>(part: () => Promise<T>): Promise<T> {
    throwIfLost();
    const effectCount = effects.length;
    await db.executeQuery(SAVEPOINT);
    try {
      const result = await part();
      await db.executeQuery(RELEASE);
      return result;
    } catch (error) {
      effects.length = effectCount;
      await db
        .executeQuery(UNDO)
        .then(() => db.executeQuery(RELEASE))
        .catch(() => (lost ??= { error }));
      throw error;
    }
  }

  return { tx: { db, attempt, afterCommit: (effect) => void effects.push(effect) }, throwIfLost };
}
