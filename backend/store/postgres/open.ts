import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { Kysely, sql } from "kysely";
import type { Database } from "../database.ts";
import type { Db, Tables } from "../schema.ts";
import { postgresDialect } from "./dialect.ts";

/** The keys of our advisory locks, which hold within one database. */
export const LOCKS = { write: 0x43_48_47_01, lead: 0x43_48_47_02 } as const;

const READ_CONNECTIONS = 8;
const COMMIT_CHECK_TIMEOUT_MS = 30_000;
const RETRY_MS = 250;

const TAKE_LOCK = sql`select pg_advisory_xact_lock(${sql.lit(LOCKS.write)})`;

export async function openPostgres(url: string, readOnly: boolean): Promise<Database> {
  const db = new Kysely<Tables>({ dialect: postgresDialect(url, READ_CONNECTIONS, readOnly) });
  // With a connection of its own, a commit never queues behind readers.
  const writer = new Kysely<Tables>({ dialect: postgresDialect(url, 1, readOnly) });
  await requireUtf8(db).catch(async (error: unknown) => {
    await db.destroy();
    throw error;
  });
  const id = randomUUID();
  let lastCommit = 0;

  function locked<T>(work: (db: Db) => Promise<T>): Promise<T> {
    return writer.transaction().execute((transaction) => TAKE_LOCK.execute(transaction).then(() => work(transaction)));
  }

  async function transact(work: (db: Db) => Promise<void>): Promise<void> {
    const mark = { id, lastCommit: ++lastCommit };
    let mayHaveCommitted = false;
    try {
      await locked(async (transaction) => {
        await work(transaction);
        const insert = transaction.insertInto("writers").values(mark);
        await insert.onConflict((conflict) => conflict.column("id").doUpdateSet(mark)).execute();
        mayHaveCommitted = true;
      });
    } catch (error) {
      if (!mayHaveCommitted || !(await wasCommitted(mark.lastCommit))) throw error;
    }
  }

  /** The reply to a commit was lost. Once the lock is ours again, that transaction has ended one way or the other. */
  async function wasCommitted(commit: number): Promise<boolean> {
    const read = (transaction: Db) => transaction.selectFrom("writers").selectAll().where("id", "=", id).execute();
    const deadlineMs = performance.now() + COMMIT_CHECK_TIMEOUT_MS;
    while (performance.now() < deadlineMs) {
      const marks = await locked(read).catch(() => sleep(RETRY_MS));
      if (marks) return marks[0]?.lastCommit === commit;
    }
    return false;
  }

  async function close(): Promise<void> {
    // A mark that stays behind does no harm.
    if (lastCommit > 0) await Promise.allSettled([writer.deleteFrom("writers").where("id", "=", id).execute()]);
    await Promise.all([db.destroy(), writer.destroy()]);
  }

  /** A reader leaves no mark, and sees one moment of the data without keeping the writers waiting. */
  function inSnapshot(work: (db: Db) => Promise<void>): Promise<void> {
    return writer.transaction().setIsolationLevel("repeatable read").execute(work);
  }

  return { kind: "postgres", db, transact: readOnly ? inSnapshot : transact, close };
}

/** In another encoding, a charger's message could be refused for its characters. */
async function requireUtf8(db: Db): Promise<void> {
  const { rows } = await sql<{ server_encoding: string }>`show server_encoding`.execute(db);
  const encoding = rows[0]?.server_encoding;
  if (encoding !== "UTF8") throw new Error(`the database's encoding is ${encoding}, and must be UTF8`);
}
