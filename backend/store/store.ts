import { type Database, databaseKind } from "./database.ts";
import type { Reading } from "./sessions/tallies.ts";
import { openSqlite } from "./sqlite/open.ts";

export type { Tx } from "./database.ts";

export interface Store extends Omit<Database, "writeReadings" | "migrate"> {
  /** Readings that arrive together are written together. False if this one must be judged in a job instead. */
  writeReading(reading: Reading): Promise<boolean>;
}

/** Bounds the size of a statement, and how long SQLite blocks the event loop. */
const READINGS_PER_WRITE = 500;

/** Opens a PostgreSQL URL or an SQLite file, and migrates it unless it is only to be read. */
export async function openStore(url: string, { readOnly = false } = {}): Promise<Store> {
  const database =
    databaseKind(url) === "postgres"
      ? await (await import("./postgres/open.ts")).openPostgres(url, readOnly)
      : openSqlite(url, readOnly);
  const { kind, db, write } = database;
  if (!readOnly) {
    await database.migrate().catch(async (error: unknown) => {
      await database.close();
      throw error;
    });
  }

  const waiting: { reading: Reading; resolve(isStored: boolean): void; reject(error: unknown): void }[] = [];
  let draining: Promise<void> | undefined;

  async function drain(): Promise<void> {
    while (waiting.length > 0) {
      await new Promise(setImmediate);
      const batch = waiting.splice(0, READINGS_PER_WRITE);
      try {
        const stored = await database.writeReadings(batch.map(({ reading }) => reading));
        for (const [index, { resolve }] of batch.entries()) resolve(stored[index] === true);
      } catch (error) {
        for (const { reject } of batch) reject(error);
      }
    }
    draining = undefined;
  }

  function writeReading(reading: Reading): Promise<boolean> {
    return new Promise((resolve, reject) => {
      waiting.push({ reading, resolve, reject });
      draining ??= drain();
    });
  }

  async function close(): Promise<void> {
    await draining;
    await database.close();
  }

  return { kind, db, write, writeReading, close };
}
