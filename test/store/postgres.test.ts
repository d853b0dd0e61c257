import assert from "node:assert/strict";
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { after, describe, test } from "node:test";
import { sql } from "kysely";
import { guards } from "../../backend/store/guards.ts";
import { getMeta, setMeta } from "../../backend/store/meta.ts";
import { findSocketsAfter, saveSocketUpdate } from "../../backend/store/stations/sockets.ts";
import { openStore } from "../../backend/store/store.ts";
import { eventually } from "../support/network.ts";
import { noPostgres, startPostgres } from "../support/postgres.ts";

const count = async ({ db }) => (await getMeta(db, "lastSessionNumber")) ?? 0;
const increment = async (tx) => setMeta(tx.db, "lastSessionNumber", (await count(tx)) + 1);

describe("PostgreSQL", { skip: noPostgres }, async () => {
  const postgres = await startPostgres();
  after(postgres.close);

  async function open(t, url) {
    const store = await openStore(url);
    t.after(store.close);
    return store;
  }

  test("nodes migrate at once, and their jobs lose no update whatever the server's defaults", async (t) => {
    const defaults = encodeURIComponent("-c default_transaction_isolation=serializable -c synchronous_commit=off");
    const url = `${await postgres.createDatabase()}?options=${defaults}`;
    const stores = await Promise.all([1, 2, 3].map(() => open(t, url)));
    await Promise.all(
      stores.map(async (store) => {
        for (let round = 0; round < 20; round++) await store.write(increment);
      }),
    );
    assert.equal(await count(stores[0]), 60);
    const { rows } = await stores[0].write(({ db }) => sql`show synchronous_commit`.execute(db));
    assert.deepEqual(rows, [{ synchronous_commit: "on" }]);
  });

  test("a socket's record that commits late gets a later version than those already read", async (t) => {
    const url = await postgres.createDatabase();
    const [slow, quick] = [await open(t, url), await open(t, url)];
    const update = (db, id) => saveSocketUpdate(db, id, { connected: [id], disconnected: [], evicted: [] });
    let readVersion: number | undefined;
    await slow.write(async ({ db }) => {
      await update(db, "slow");
      readVersion ??= await quick.write((tx) => update(tx.db, "quick"));
    });
    assert.deepEqual(
      (await findSocketsAfter(quick.db, readVersion)).map(({ stationId }) => stationId),
      ["slow"],
    );
  });

  test("jobs that share a transaction fail alone, and two with one guard see each other's writes", async (t) => {
    const store = await open(t, await postgres.createDatabase());
    const wallet = guards.wallet("0x01");
    const atStation = (id, job) => store.write(job, { guard: guards.station(id) });
    const transactionOf = async ({ db }) => (await sql`select txid_current() as "id"`.execute(db)).rows[0].id;
    assert.equal(new Set(await Promise.all(["A", "B"].map((id) => atStation(id, transactionOf)))).size, 1);

    await Promise.all(["A", "B", "C"].map((id) => atStation(id, (tx) => increment(tx).then(() => tx.guard(wallet)))));
    const outcomes = await Promise.allSettled([
      atStation("A", ({ db }) => sql`select 1 / 0`.execute(db)),
      atStation("B", increment),
    ]);
    assert.deepEqual([outcomes.map(({ status }) => status), await count(store)], [["rejected", "fulfilled"], 4]);
  });

  test("a migration may take longer than any other statement", async (t) => {
    const url = await postgres.createDatabase();
    const { db } = await open(t, url);
    const opening = await db.transaction().execute(async (holder) => {
      await sql`lock table "kysely_migration"`.execute(holder);
      const slow = open(t, `${url}?statement_timeout=1000`);
      const waiting = sql`select from pg_locks where not granted and waitstart < clock_timestamp() - interval '1.5 s'`;
      await Promise.race([slow, eventually(async () => (await waiting.execute(db)).rows.length > 0)]);
      return { slow };
    });
    assert.equal(await count(await opening.slow), 0);
  });

  test("a job cannot go on after its counter has failed", async (t) => {
    const store = await open(t, await postgres.createDatabase());
    const failing = (db) => sql`select pg_terminate_backend(pg_backend_pid())`.execute(db);
    const job = async (tx) => {
      await tx.attempt(() => tx.count(failing)).catch(() => {});
      await increment(tx);
    };
    await assert.rejects(store.write(job), /terminat/);
    assert.equal(await count(store), 0);
  });

  test("a database in another encoding is refused", async () => {
    await assert.rejects(openStore(await postgres.createDatabase("encoding LATIN1 template template0")), /UTF8/);
  });

  test("when the line breaks at a commit, the job resolves exactly if it is stored", async (t) => {
    let losing: "request" | "reply" | "late" | undefined;
    let deliverLate: () => Promise<unknown>;
    const proxy = createServer((near) => {
      const far = connect(postgres.port, "127.0.0.1");
      for (const socket of [near, far]) socket.on("error", () => {});
      far.pipe(near);
      near.on("end", () => far.end());
      near.on("data", (data) => {
        // Only a commit names its writer.
        const lost = data.includes("writer ") ? losing : undefined;
        if (!lost || lost === "reply") far.write(data);
        if (!lost) return;
        losing = undefined;
        far.unpipe(near).resume();
        if (lost === "reply") return void far.once("data", () => near.destroy() && far.end());
        near.destroy();
        if (lost === "request") far.end();
        else deliverLate = () => once(far.end(data), "close");
      });
    });
    await once(proxy.listen(0, "127.0.0.1"), "listening");
    const store = await open(t, (await postgres.createDatabase()).replace(postgres.port, proxy.address().port));
    t.after(() => proxy.close());

    const effects = [];
    const write = (name) => store.write((tx) => increment(tx).then(() => tx.afterCommit(() => effects.push(name))));
    losing = "reply";
    await write("reply");
    assert.equal(losing, undefined);
    losing = "request";
    await assert.rejects(write("request"));
    assert.deepEqual([await count(store), effects], [1, ["reply"]]);

    // A job with no read is one packet, which can outlive its connection.
    losing = "late";
    await assert.rejects(store.write(({ db }) => setMeta(db, "lastSessionNumber", 99)));
    await deliverLate();
    await write("next");
    assert.equal(await count(store), 2);
  });

  test("a connection that has fallen silent is not used again", async (t) => {
    const lines = [];
    const proxy = createServer((near) => {
      const far = connect(postgres.port, "127.0.0.1");
      for (const socket of [near, far]) socket.on("error", () => {}).on("close", () => near.destroy() && far.end());
      near.pipe(far).pipe(near);
      lines.push(() => near.unpipe(far).resume());
    });
    await once(proxy.listen(0, "127.0.0.1"), "listening");
    const url = await postgres.createDatabase();
    await (await openStore(url)).close();
    const store = await open(t, `${url.replace(postgres.port, proxy.address().port)}?query_timeout=4000`);
    t.after(() => proxy.close());
    const readAndWrite = () => Promise.allSettled([count(store), store.write(increment)]);
    await readAndWrite();

    for (const silence of lines) silence();
    for (const { reason } of await readAndWrite()) assert.match(reason.message, /timeout/);
    assert.deepEqual(
      (await readAndWrite()).map(({ status }) => status),
      ["fulfilled", "fulfilled"],
    );
    assert.equal(await count(store), 2);
  });

  test("a node that freezes with a row locked loses it, and its job fails", async (t) => {
    const url = await postgres.createDatabase();
    const [frozen, other] = [await open(t, `${url}?idle_in_transaction_session_timeout=2000`), await open(t, url)];
    const { rows } = await sql`show idle_in_transaction_session_timeout`.execute(other.db);
    assert.deepEqual(rows, [{ idle_in_transaction_session_timeout: "10s" }]);
    await assert.rejects(
      frozen.write((tx) =>
        increment(tx)
          .then(() => count(tx))
          .then(() => other.write(increment)),
      ),
    );
    await frozen.write(increment);
    assert.equal(await count(other), 2);
  });

  test("a crash of the server fails the work in hand, and loses nothing that was stored", async (t) => {
    const store = await open(t, await postgres.createDatabase());
    await store.write(increment);
    await assert.rejects(store.write((tx) => increment(tx).then(() => postgres.stop("SIGQUIT"))));
    await assert.rejects(count(store));
    await postgres.start();
    await store.write(increment);
    assert.equal(await count(store), 2);
  });
});
