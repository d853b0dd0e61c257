import pg from "pg";
import { types } from "./values.ts";

/** A node that freezes in a transaction keeps the rows that it has changed locked, until the server ends it. */
const IDLE_IN_TRANSACTION_MS = 10_000;
const STATEMENT_MS = 60_000;
const CONNECT_MS = 15_000;
/** A new connection must prepare its statements again. */
const KEEP_IDLE_MS = 120_000;

/** A commit must be on disk. The time-outs are not start-up parameters, because PgBouncer refuses those. */
const SESSION_SETTINGS = `
  select set_config('synchronous_commit', 'on', false) where current_setting('synchronous_commit') = 'off';
  ${unlessInUrl("idle_in_transaction_session_timeout", IDLE_IN_TRANSACTION_MS)}
  ${unlessInUrl("statement_timeout", STATEMENT_MS)}
  set default_transaction_isolation = 'read committed';`;

/** Each statement is planned once, and by an index even if its table is still small. */
export const PLAN_ONCE = "set plan_cache_mode = force_generic_plan; set enable_seqscan = off; set jit = off;";

function unlessInUrl(name: string, value: number): string {
  return `select set_config(name, '${value}', false) from pg_settings where name = '${name}' and source <> 'client';`;
}

/** Its connections open as they are needed. */
export function openPool(url: string, maxConnections: number, settings = "", config: pg.PoolConfig = {}): pg.Pool {
  const pool = new pg.Pool({
    connectionString: url,
    types,
    max: maxConnections,
    keepAlive: true,
    connectionTimeoutMillis: CONNECT_MS,
    idleTimeoutMillis: KEEP_IDLE_MS,
    // For a server that has vanished without closing the socket.
    query_timeout: STATEMENT_MS + 5000,
    fallback_application_name: "chargecoin",
    onConnect: (client) => client.query(SESSION_SETTINGS + settings),
    ...config,
  });
  // A broken connection fails its queries and leaves the pool. An error event with no listener would end the process.
  pool.on("error", () => {});
  pool.on("connect", (client) => client.on("error", () => {}));
  // `query_timeout` fails a query but keeps its connection, on which every later one would wait for the same answer.
  pool.on("release", (error, client) => {
    if (!error && "readyForQuery" in client && !client.readyForQuery) void client.end();
  });
  return pool;
}
