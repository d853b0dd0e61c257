import { sql } from "kysely";
import type { Database } from "../database.ts";
import { migrate } from "../migrate.ts";
import type { Db } from "../schema.ts";
import { dbGathering, dbOnPool } from "./dialect.ts";
import { openPool, PLAN_ONCE } from "./pool.ts";
import { writeReadings } from "./readings.ts";
import { createWriter } from "./writer.ts";

const READ_CONNECTIONS = 8;
const DEFAULT_WRITE_CONNECTIONS = 6;
/** A job that meets a lock gives its connection to others, and tries again. */
const LOCK_WAIT_MS = 200;

const READ_ONLY = "set default_transaction_read_only = on;";
const WRITER_SETTINGS = `${PLAN_ONCE} set lock_timeout = ${LOCK_WAIT_MS};`;
/** The commit of the job that uses a count also brings the count to the disk. */
const COUNTER_SETTINGS = "set synchronous_commit = off;";

export async function openPostgres(url: string, readOnly: boolean): Promise<Database> {
  const writeConnections = writeConnectionsOf(url);
  const pools = {
    others: openPool(url, READ_CONNECTIONS, readOnly ? READ_ONLY : ""),
    writers: openPool(url, writeConnections, WRITER_SETTINGS),
    // With connections of their own, these two never queue behind jobs or readers.
    readings: openPool(url, 1, readOnly ? READ_ONLY : PLAN_ONCE),
    counters: openPool(url, 1, readOnly ? READ_ONLY : COUNTER_SETTINGS),
  };
  const endPools = (): Promise<unknown> =>
    Promise.all(Object.values(pools).map((pool) => (pool.ending ? undefined : pool.end())));
  const db = dbOnPool(pools.others);
  await requireUtf8(db).catch(async (error: unknown) => {
    await endPools();
    throw error;
  });
  const counters = dbGathering(pools.counters);
  const writer = createWriter({ ...pools, counters }, writeConnections, readOnly);

  return {
    kind: "postgres",
    db,
    write: writer.write,
    writeReadings: (readings) => writeReadings(pools.readings, readings),
    async migrate() {
      // Building an index of all messages can take an hour.
      const pool = openPool(url, 1, "set statement_timeout = 0;", { query_timeout: 0 });
      await migrate(dbOnPool(pool), "postgres").finally(() => pool.end());
    },
    close: async () => void (await writer.close().then(endPools)),
  };
}

function writeConnectionsOf(url: string): number {
  const given = /[?&]write_connections=([^&#]*)/.exec(url)?.[1];
  if (given === undefined) return DEFAULT_WRITE_CONNECTIONS;
  if (!/^[1-9]\d{0,2}$/.test(given)) throw new Error("write_connections must be a number from 1 to 999");
  return Number(given);
}

/** In another encoding, a charger's message could be refused for its characters. */
async function requireUtf8(db: Db): Promise<void> {
  const { rows } = await sql<{ server_encoding: string }>`show server_encoding`.execute(db);
  const encoding = rows[0]?.server_encoding;
  if (encoding !== "UTF8") throw new Error(`the database's encoding is ${encoding}, and must be UTF8`);
}
