import assert from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { sql } from "kysely";
import { openStore } from "../../backend/store/store.ts";

async function open(t) {
  const directory = mkdtempSync(join(tmpdir(), "chargecoin-store-"));
  const file = join(directory, "test.sqlite");
  const store = await openStore(file);
  t.after(() => store.close().then(() => rmSync(directory, { recursive: true })));
  return { store, file };
}

const put = ({ db }, name, value = "") => db.insertInto("meta").values({ name, value }).execute();
const names = async ({ db }) =>
  (await db.selectFrom("meta").select("name").orderBy("name").execute()).map(({ name }) => name);

test("a job that fails is undone with its effects, and spares those that share its commit", async (t) => {
  const { store } = await open(t);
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

test("a failed attempt is undone alone, and a resolved write is there for another connection", async (t) => {
  const { store, file } = await open(t);
  await store.write(async (tx) => {
    await put(tx, "kept");
    await assert.rejects(tx.attempt(() => put(tx, "undone").then(() => put(tx, "kept"))));
  });
  const other = await openStore(file);
  assert.deepEqual(await names(other), ["kept"]);
  await other.close();
  assert.deepEqual((await sql`pragma synchronous`.execute(store.db)).rows, [{ synchronous: 2 }]);
});

test("on a full disk exactly the jobs that resolve are stored", async (t) => {
  const { store } = await open(t);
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

test("a database from a newer release is refused by that name", async (t) => {
  const { store, file } = await open(t);
  await sql`insert into kysely_migration values ('999-future', '2999-01-01')`.execute(store.db);
  await assert.rejects(openStore(file), /newer release/);
});
