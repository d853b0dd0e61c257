import assert from "node:assert/strict";
import { randomBytes, randomUUID } from "node:crypto";
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { sql } from "kysely";
import { FREE_TARIFF } from "../../backend/domain/pricing/tariff.ts";
import { findTariffId, getTariff, saveTariff } from "../../backend/store/chain/tariffs.ts";
import { guards } from "../../backend/store/guards.ts";
import { findMessages, insertMessage, toMessageRow } from "../../backend/store/sessions/messages.ts";
import { findSessionByTransaction, updateSession } from "../../backend/store/sessions/sessions.ts";
import { contains } from "../../backend/store/sql/search.ts";
import { openStore } from "../../backend/store/store.ts";
import { noPostgres, startPostgres } from "../support/postgres.ts";
import { storeSessions } from "../support/stored-sessions.ts";

const postgres = noPostgres ? undefined : await startPostgres();
const directory = mkdtempSync(join(tmpdir(), "chargecoin-store-"));
after(async () => {
  await postgres?.close();
  rmSync(directory, { recursive: true });
});

async function open(t, kind) {
  const url = kind === "postgres" ? await postgres.createDatabase() : join(directory, `${randomUUID()}.sqlite`);
  const store = await openStore(url);
  t.after(() => store.close());
  return { store, url };
}

function onBoth(name, body) {
  for (const kind of ["sqlite", "postgres"]) {
    test(`${kind}: ${name}`, { skip: kind === "postgres" && noPostgres }, async (t) => body(await open(t, kind)));
  }
}

const put = ({ db }, name, value = "") => db.insertInto("meta").values({ name, value }).execute();
const names = async ({ db }) =>
  (await db.selectFrom("meta").select("name").orderBy("name").execute()).map(({ name }) => name);

onBoth("a job that fails is undone with its effects, and spares those that share its commit", async ({ store }) => {
  const effects = [];
  const job = (name) =>
    store.write(async (tx) => {
      await put(tx, name);
      tx.afterCommit(() => effects.push(name));
      if (name === "b") throw new Error("b fails");
    });
  const results = await Promise.allSettled(["a", "b", "c"].map(job));
  assert.deepEqual(
    results.map(({ status }) => status),
    ["fulfilled", "rejected", "fulfilled"],
  );
  assert.deepEqual(
    [await names(store), effects],
    [
      ["a", "c"],
      ["a", "c"],
    ],
  );
});

onBoth(
  "a failed attempt is undone alone, and a resolved write is there for another connection",
  async ({ store, url }) => {
    await store.write(async (tx) => {
      await put(tx, "kept");
      await assert.rejects(tx.attempt(() => put(tx, "undone").then(() => put(tx, "kept"))));
    });
    const other = await openStore(url, { readOnly: true });
    assert.deepEqual(await names(other), ["kept"]);
    assert.deepEqual(await other.write(names), ["kept"]);
    await assert.rejects(
      other.write((tx) => put(tx, "more")),
      /read-?only/,
    );
    await other.close();
  },
);

onBoth("a database from a newer release is refused by that name", async ({ store, url }) => {
  await sql`insert into kysely_migration values ('999-future', '2999-01-01')`.execute(store.db);
  await store.close();
  await assert.rejects(openStore(url), /newer release/);
});

const AWKWARD = ["a\0b", "\x01\0\x01\x01\x02", "\\0 '$1' \u{1F50C}", randomBytes(6000).toString("hex")];

onBoth("a charger's or the chain's text comes back as it went in", async ({ store }) => {
  const services = { store, clock: { nowMs: Date.now }, changes: { publish() {} }, emitSessionEvent() {} };
  for (const [id, text] of AWKWARD.entries()) {
    const tariff = { ...FREE_TARIFF, timeZone: `${text}\ud800` };
    const message = { kind: "update", transactionId: text, token: "\udc00", receivedAtMs: id };
    await store.write(async ({ db }) => {
      await saveTariff(db, id, tariff);
      for (const sessionId of ["s", null])
        await insertMessage(db, { stationId: "CP", sessionId, fingerprint: null, raw: text, message });
    });
    const [{ number }] = await storeSessions(services, [{ stationId: "CP", transactionId: text, createdAtMs: 1 }]);
    assert.deepEqual([await getTariff(store.db, id), await findTariffId(store.db, tariff)], [tariff, id]);
    assert.deepEqual((await findMessages(store.db, "s")).at(-1), message);
    assert.equal((await findSessionByTransaction(store.db, "CP", text)).number, number);
    assert.equal(await findSessionByTransaction(store.db, "CP", `${text}!`), undefined);
  }
  const rows = await store.db.selectFrom("messages").select(["id", "raw"]).orderBy("id").execute();
  assert.deepEqual(
    rows,
    AWKWARD.flatMap((raw) => [raw, raw]).map((raw, index) => ({ id: index + 1, raw })),
  );
  await store.write((tx) => put(tx, "half a pair \ud800"));
});

onBoth("numbers keep their precision, and a count is a number", async ({ store }) => {
  const services = { store, clock: { nowMs: Date.now }, changes: { publish() {} }, emitSessionEvent() {} };
  const figures = { createdAtMs: Number.MAX_SAFE_INTEGER, powerW: 11_040.123_456_789 };
  await storeSessions(services, [{ stationId: "CP", dueAtMs: 10.25, ...figures }]);
  const due = store.db.selectFrom("sessions").where("dueAtMs", "<", 10.5);
  assert.deepEqual(await due.select(["createdAtMs", "powerW"]).execute(), [figures]);
  assert.deepEqual(await due.select(store.db.fn.countAll().as("count")).execute(), [{ count: 1 }]);
});

onBoth("text sorts by its bytes, and is searched alike", async ({ store }) => {
  const sorted = ["100%", "B", "_x", "a", "Ärzte"];
  await store.write((tx) => Promise.all(sorted.toReversed().map((name) => put(tx, name))));
  assert.deepEqual(await names(store), sorted);
  for (const [typed, name] of Object.entries({ b: "B", "%": "100%", _: "_x", ÄRZ: "Ärzte" })) {
    const found = store.db.selectFrom("meta").select("name").where(contains(sql`"name"`, typed));
    assert.deepEqual(await found.execute(), [{ name }]);
  }
});

onBoth("a job that can wait lets later ones go first", async ({ store: first, url }) => {
  await first.close();
  // With several connections, the order would also depend on which of them opens first.
  const store = await openStore(first.kind === "postgres" ? `${url}?write_connections=1` : url);
  const ran = [];
  const job = (name, canWait) => store.write(async () => ran.push(name), { canWait });
  await Promise.all([...Array.from({ length: 20 }, () => job("status", true)), job("stop")]).finally(store.close);
  assert.equal(ran[0], "stop");
});

onBoth("of two readings from one tally only one is stored, with its text as it came", async ({ store }) => {
  const services = { store, clock: { nowMs: Date.now }, changes: { publish() {} }, emitSessionEvent() {} };
  const [{ id, stationKey }] = await storeSessions(services, [{ stationId: "CP", createdAtMs: 1 }]);
  const guard = guards.stationWithKey(stationKey);
  await store.write(({ db }) => updateSession(db, id, {}, "first"), { guard });
  const raw = AWKWARD.join();
  const message = toMessageRow({ stationId: "CP", sessionId: id, raw, message: { kind: "update", receivedAtMs: 1 } });
  const figures = { id, stamp: "first", usage: "{}", energyWh: 1, cost: "1", powerW: 0.5, dueAtMs: null };
  const write = (nextStamp) =>
    store.writeReading({ guard, message, figures: { ...figures, stateOfChargePercent: null, nextStamp } });
  assert.deepEqual((await Promise.all([write("second"), write("third")])).sort(), [false, true]);
  assert.deepEqual(await store.db.selectFrom("messages").select("raw").execute(), [{ raw }]);
});

test("an SQLite file is private, is synced at each commit, and has one writer", async (t) => {
  const { store, url } = await open(t, "sqlite");
  for (const file of [url, `${url}-wal`]) assert.equal(statSync(file).mode & 0o777, 0o600);
  assert.deepEqual((await sql`pragma synchronous`.execute(store.db)).rows, [{ synchronous: 2 }]);
  await assert.rejects(openStore(url), /another ChargeCoin process.*PostgreSQL/);
  await assert.rejects(openStore(`${url}.missing`, { readOnly: true }), /no such SQLite file/);
});

test("on a full disk exactly the jobs that resolve are stored", async (t) => {
  const { store } = await open(t, "sqlite");
  await sql`pragma max_page_count = 100`.execute(store.db);
  const sizes = { a: 1, b: 5_000_000, c: 1 };
  const results = await Promise.allSettled(
    Object.entries(sizes).map(([name, size]) => store.write((tx) => put(tx, name, "x".repeat(size)))),
  );
  assert.equal(results[1].status, "rejected");
  assert.deepEqual(
    await names(store),
    Object.keys(sizes).filter((_, index) => results[index].status === "fulfilled"),
  );
  await store.write((tx) => put(tx, "later"));
});

onBoth(
  "slow jobs with one guard are spread over several commits, and each runs once and in its turn",
  async ({ store }) => {
    const ran = [];
    let ranAtFirstCommit;
    const job = (index) =>
      store.write(
        async (tx) => {
          if (index === 0) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 150);
          ran.push(index);
          tx.afterCommit(() => (ranAtFirstCommit ??= ran.length));
        },
        { guard: guards.station("CP") },
      );
    const indexes = Array.from({ length: 100 }, (_, index) => index);
    await Promise.all(indexes.map(job));
    assert.deepEqual(ran, indexes);
    assert.ok(ranAtFirstCommit < 100);
  },
);
