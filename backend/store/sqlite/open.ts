import { existsSync, mkdirSync, realpathSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import Sqlite from "better-sqlite3";
import { type Dialect, Kysely, SqliteAdapter, SqliteDialect, SqliteQueryCompiler } from "kysely";
import { lockFile } from "../../platform/file-lock.ts";
import type { Database } from "../database.ts";
import { migrate } from "../migrate.ts";
import type { Tables } from "../schema.ts";
import { type Reading, saveReading } from "../sessions/tallies.ts";
import { translate } from "../sql/search.ts";
import { createWriter } from "./writer.ts";

const MAX_CACHED_STATEMENTS = 500;
const CACHE_KIB = 64 * 1024;
const CHECKPOINT_PAGES = 8000;
/** For a server that is just ending. */
const LOCK_WAIT_MS = 1000;

/** SQLite can roll a schema change back, though Kysely does not assume so. */
class TransactionalAdapter extends SqliteAdapter {
  override get supportsTransactionalDdl(): boolean {
    return true;
  }
}

/**
 * SQLite plans a statement again whenever a value that the plan looked at is bound anew, which costs more than most
 * queries do. It does not look at a value behind a plus. So a partial index is used only if its condition is a literal.
 */
class PlanOnceCompiler extends SqliteQueryCompiler {
  protected override getCurrentParameterPlaceholder(): string {
    return "+?";
  }
}

/** One process may write to a file, and any number may read beside it. */
export function openSqlite(file: string, readOnly: boolean): Database {
  if (readOnly && !existsSync(file)) throw new Error("there is no such SQLite file");
  const unlock = readOnly ? () => {} : lockForWriting(file);
  try {
    // It holds card numbers and webhooks' secrets. SQLite gives its log the same mode.
    if (!readOnly && !existsSync(file)) writeFileSync(file, "", { mode: 0o600 });
    const db = new Kysely<Tables>({ dialect: sqliteDialect(file, readOnly) });
    const { write, drained } = createWriter(db);
    const writeReadings = (readings: Reading[]): Promise<boolean[]> =>
      write(async (tx) => {
        const stored: boolean[] = [];
        for (const reading of readings) stored.push(await saveReading(tx.db, reading));
        return stored;
      });
    const close = (): Promise<void> =>
      drained()
        .then(() => db.destroy())
        .finally(unlock);
    return { kind: "sqlite", db, write, writeReadings, migrate: () => migrate(db, "sqlite"), close };
  } catch (error) {
    unlock();
    throw error;
  }
}

function lockForWriting(file: string): () => void {
  mkdirSync(dirname(file), { recursive: true });
  const unlock = lockFile(`${existsSync(file) ? realpathSync(file) : file}.lock`, LOCK_WAIT_MS);
  if (!unlock)
    throw new Error(
      "another ChargeCoin process is using this SQLite file: stop it first, or use PostgreSQL for several nodes",
    );
  return unlock;
}

/** A commit returns only once it is on disk. */
function sqliteDialect(file: string, readonly: boolean): Dialect {
  const database = new Sqlite(file, { readonly });
  if (!readonly) database.pragma("journal_mode = WAL");
  database.pragma("synchronous = FULL");
  // Each reading changes its session's pages again, and a checkpoint copies a page once however often it has changed.
  database.pragma(`wal_autocheckpoint = ${CHECKPOINT_PAGES}`);
  // A final bill reads all its session's messages, and each is on another page.
  database.pragma(`cache_size = -${CACHE_KIB}`);
  // A savepoint's journal would otherwise spill into a file. No recovery after a crash reads it.
  database.pragma("temp_store = MEMORY");

  database.function("translate", { deterministic: true }, translate);
  const statements = new Map<string, Sqlite.Statement>();
  function prepare(sql: string): Sqlite.Statement {
    const statement = statements.get(sql) ?? database.prepare(sql);
    if (statements.size < MAX_CACHED_STATEMENTS) statements.set(sql, statement);
    return statement;
  }

  const dialect = new SqliteDialect({ database: { prepare, close: () => database.close() } });
  dialect.createAdapter = () => new TransactionalAdapter();
  dialect.createQueryCompiler = () => new PlanOnceCompiler();
  return dialect;
}
