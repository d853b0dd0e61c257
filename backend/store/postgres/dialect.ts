import { type Dialect, PostgresDialect, PostgresQueryCompiler } from "kysely";
import pg from "pg";

/* Makes PostgreSQL take and return the values that SQLite does. */

/** A node that freezes in a transaction keeps all others from writing until the server ends it. */
const IDLE_IN_TRANSACTION_MS = 10_000;
const STATEMENT_MS = 60_000;
const CONNECT_MS = 15_000;

/**
 * A commit must be on disk, and a query must see all that was committed before the write lock was granted.
 * The time-outs are not start-up parameters, because PgBouncer refuses those.
 */
const SESSION_SETTINGS = `
  select set_config('synchronous_commit', 'on', false) where current_setting('synchronous_commit') = 'off';
  ${unlessInUrl("idle_in_transaction_session_timeout", IDLE_IN_TRANSACTION_MS)}
  ${unlessInUrl("statement_timeout", STATEMENT_MS)}
  set default_transaction_isolation = 'read committed';`;

function unlessInUrl(name: string, value: number): string {
  return `select set_config(name, '${value}', false) from pg_settings where name = '${name}' and source <> 'client';`;
}

/** PostgreSQL's text cannot hold NUL. This escaping of NUL, and of the escape character, keeps the order of texts. */
function escapeText(text: string): string {
  return text.replaceAll("\x01", "\x01\x02").replaceAll("\0", "\x01\x01");
}

function unescapeText(text: string): string {
  if (!text.includes("\x01")) return text;
  return text.replaceAll("\x01\x01", "\0").replaceAll("\x01\x02", "\x01");
}

class Compiler extends PostgresQueryCompiler {
  protected override appendValue(value: unknown): void {
    super.appendValue(typeof value === "string" ? escapeText(value) : value);
    // Without a type, a fraction that meets a column of whole numbers is a syntax error.
    if (typeof value === "number" && !Number.isSafeInteger(value)) this.append("::float8");
  }
}

/** Amounts are text, so every stored integer, count and sum fits a double. */
const types = new pg.TypeOverrides();
types.setTypeParser(pg.types.builtins.INT8, Number);
types.setTypeParser(pg.types.builtins.NUMERIC, Number);
types.setTypeParser(pg.types.builtins.TEXT, unescapeText);

export function postgresDialect(url: string, maxConnections: number, readOnly = false): Dialect {
  const pool = new pg.Pool({
    connectionString: url,
    types,
    max: maxConnections,
    keepAlive: true,
    connectionTimeoutMillis: CONNECT_MS,
    // For a server that has vanished without closing the socket.
    query_timeout: STATEMENT_MS + 5000,
    fallback_application_name: "chargecoin",
    onConnect: (client) => client.query(SESSION_SETTINGS + (readOnly ? "set default_transaction_read_only = on" : "")),
  });
  // A broken connection fails its queries and leaves the pool. An error event with no listener would end the process.
  pool.on("error", () => {});
  pool.on("connect", (client) => client.on("error", () => {}));
  // `query_timeout` fails a query but keeps its connection, on which every later one would wait for the same answer.
  pool.on("release", (_error, client) => {
    if ("readyForQuery" in client && !client.readyForQuery) void client.end();
  });

  const dialect = new PostgresDialect({ pool });
  dialect.createQueryCompiler = () => new Compiler();
  return dialect;
}
