import { rmSync } from "node:fs";
import { join } from "node:path";
import { sql } from "kysely";
import pg from "pg";
import { startPostgres } from "../../support/postgres.ts";

/* What the world does to the server's database, for each kind. */

export async function openSqlite(directory) {
  const url = join(directory, "chargecoin.sqlite");
  const pragma = ({ db }, text) => sql.raw(`pragma ${text}`).execute(db);
  return {
    url,
    prepare: (store) => pragma(store, "synchronous = off"),
    setFull: (store, isFull) => pragma(store, `query_only = ${isFull}`),
    /** Its reads take no turn of the event loop, and its writes are in order. */
    idle: (store) => store.write(async () => {}).catch(() => {}),
    async erase() {
      for (const suffix of ["", "-wal", "-shm"]) rmSync(url + suffix, { force: true });
    },
    async close() {},
  };
}

const checkDisk = (isFull) => `create or replace function check_disk() returns trigger language plpgsql as $$ begin
  ${isFull ? "raise disk_full;" : "return null;"} end $$`;
const WATCH_TABLES = `do $$ declare name text; begin
  for name in select tablename from pg_tables where schemaname = 'public' loop execute format(
    'create or replace trigger check_disk before insert or update or delete on %I execute function check_disk()', name);
  end loop; end $$`;

export async function openPostgres(_directory, noteActivity) {
  const server = await startPostgres();
  async function run(text) {
    const client = new pg.Client(server.url);
    await client.connect();
    await client.query(text).finally(() => client.end());
  }
  await run("alter system set fsync = off");
  await run("select pg_reload_conf()");

  const unfinished = new Set();
  function track(promise) {
    const ended = promise.catch(() => {}).finally(() => unfinished.delete(ended) && noteActivity());
    unfinished.add(ended);
  }
  // A connection is in use from when it is asked for until it is given back.
  const { connect } = pg.Pool.prototype;
  pg.Pool.prototype.connect = function (callback) {
    if (callback) return connect.call(this, callback);
    const released = Promise.withResolvers();
    track(released.promise);
    const lent = connect.call(this).then((client) => {
      const { release } = client;
      return Object.assign(client, { release: (error) => released.resolve(release(error)) });
    });
    lent.catch(released.resolve);
    return lent;
  };

  return {
    url: server.url,
    async prepare(store) {
      // A job may also wait with no connection, for its turn or after a conflict.
      const { write } = store;
      store.write = (...job) => {
        const written = write(...job);
        track(written);
        return written;
      };
      await run(`${checkDisk(false)}; ${WATCH_TABLES}`);
    },
    setFull: (_store, isFull) => run(checkDisk(isFull)),
    idle: () => Promise.all(unfinished),
    erase: () => run("drop schema public cascade; create schema public"),
    close: server.close,
  };
}
