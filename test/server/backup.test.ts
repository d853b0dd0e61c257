import assert from "node:assert/strict";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { getReceipt, verifyReceipt } from "../../backend/sdk/index.ts";
import { backUp, restore } from "../../backend/server/backup.ts";
import { openStore } from "../../backend/store/store.ts";
import { chg, startNetwork } from "../support/network.ts";
import { noPostgres, startPostgres } from "../support/postgres.ts";
import { chargecoin, scratch, scratchFile } from "../support/processes.ts";

const net = await startNetwork();
const live = join(net.directory, "chargecoin.sqlite");
const backup = join(scratch, "backups/first.sqlite");
const charger = await net.charger({ strict: false });

async function running(connectorId) {
  const paid = await net.pay(charger, { connectorId });
  const charge = await charger.begin(paid.start);
  await net.advance(1800);
  return { ...paid, charge };
}

async function contents(url) {
  const { db, close } = await openStore(url, { readOnly: true });
  const tables = {};
  for (const { name } of await db.introspection.getTables()) {
    const rows = await db.selectFrom(name).selectAll().execute();
    tables[name] = rows
      .filter((row) => !["lastSessionNumber", "restoredAtMs"].includes(row.name))
      .map((row) => JSON.stringify(row))
      .sort();
  }
  await close();
  return tables;
}

test("a backup made while serving restores to a server that goes on from the chain", async () => {
  const before = await running(1);
  await before.charge.end(3000, { note: "a\0b" });
  await net.reaches(before, "settled");
  const [settlesAfter, stillRunning] = [await running(1), await running(2)];

  let isDone = false;
  const command = chargecoin(["backup", backup], { DATABASE_URL: live }).finally(() => (isDone = true));
  for (let count = 0; !isDone && count < 200; count++) await stillRunning.charge.sample(1000);
  assert.equal((await command).code, 0);
  assert.equal(statSync(backup).mode & 0o777, 0o600);
  await settlesAfter.charge.end(4000);
  await net.reaches(settlesAfter, "settled");
  const lost = await running(1);

  const databaseUrl = join(scratch, "restored.sqlite");
  assert.equal((await chargecoin(["restore", backup], { DATABASE_URL: databaseUrl })).code, 0);
  await net.network.restart(undefined, { databaseUrl });
  await charger.reconnect();
  await stillRunning.charge.end(5000);

  assert.equal((await net.reaches(settlesAfter, "settled")).cost, `${chg(4)}`);
  assert.equal((await net.reaches(stillRunning, "settled")).cost, `${chg(5)}`);
  const receipt = await getReceipt(before.bearer, before.id);
  assert.equal((await verifyReceipt(receipt, net.network.app.services.client)).valid, true);
  const [refunded] = (await net.admin(`/sessions?driver=${lost.driver.address}`)).items;
  assert.equal((await net.reaches(refunded, "cancelled")).refund, `${chg(100)}`);
  assert.ok((await running(2)).charge.transactionId > lost.charge.transactionId + 1000);
  assert.equal((await net.admin("/solvency")).solvent, true);
});

test("nothing is overwritten, and a file that is no backup is refused by name", async () => {
  await assert.rejects(backUp(live, backup), /exists already/);
  await assert.rejects(
    backUp(join(scratch, "none.sqlite"), join(scratch, "backups/no.sqlite")),
    /DATABASE_URL: .*no such/,
  );
  await assert.rejects(restore(backup, live), /DATABASE_URL: the database is not empty/);
  await assert.rejects(
    restore(scratchFile("notes.txt", "some notes, and no database"), live),
    /notes.txt: file is not a database/,
  );
  await assert.rejects(restore(scratchFile("empty.sqlite", ""), live), /empty.sqlite: it holds no data/);
  assert.deepEqual(readdirSync(join(scratch, "backups")), ["first.sqlite"]);
});

test("a backup passes through PostgreSQL whole", { skip: noPostgres }, async (t) => {
  const postgres = await startPostgres();
  t.after(postgres.close);
  const second = join(scratch, "second.sqlite");
  await restore(backup, postgres.url);
  await backUp(postgres.url, second);
  assert.deepEqual(await contents(second), await contents(backup));

  await net.network.restart(undefined, { databaseUrl: postgres.url });
  await charger.reconnect();
  await charger.call("StopTransaction", { transactionId: 7, meterStop: 1, timestamp: "2020-01-01T00:00:00Z" });
  assert.equal((await net.admin("/orphans")).items[0].transactionId, "7");
  await net.network.restart();
});
