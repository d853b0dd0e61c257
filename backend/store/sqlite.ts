import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import Database from "better-sqlite3";
import { type Dialect, SqliteAdapter, SqliteDialect } from "kysely";

const MAX_CACHED_STATEMENTS = 500;

/** SQLite can roll a schema change back, though Kysely does not assume so. */
class TransactionalAdapter extends SqliteAdapter {
  override get supportsTransactionalDdl(): boolean {
    return true;
  }
}

/** A commit returns only once it is on disk. */
export function sqliteDialect(file: string): Dialect {
  mkdirSync(dirname(file), { recursive: true });
  const database = new Database(file);
  database.pragma("journal_mode = WAL");
  database.pragma("synchronous = FULL");

  const statements = new Map<string, Database.Statement>();
  function prepare(sql: string): Database.Statement {
    const statement = statements.get(sql) ?? database.prepare(sql);
    if (statements.size < MAX_CACHED_STATEMENTS) statements.set(sql, statement);
    return statement;
  }

  const dialect = new SqliteDialect({ database: { prepare, close: () => database.close() } });
  dialect.createAdapter = () => new TransactionalAdapter();
  return dialect;
}
