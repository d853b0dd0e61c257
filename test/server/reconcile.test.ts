import assert from "node:assert/strict";
import { test } from "node:test";
import Database from "better-sqlite3";
import { getDeposit, getReceipt, signIn, topUpDeposit, verifyReceipt } from "../../backend/sdk/index.ts";
import { chg, startNetwork } from "../support/network.ts";
import { chargecoin, scratchFile } from "../support/processes.ts";

const net = await startNetwork();
const env = {
  RPC_URL: net.network.rpcUrl,
  DEPLOYMENT_FILE: scratchFile("deployment.json", JSON.stringify(net.network.deployment)),
  DATABASE_URL: `${net.directory}/chargecoin.sqlite`,
};
const charger = await net.charger();

async function reconcile(...flags) {
  const { code, stdout, stderr } = await chargecoin(["reconcile", "--json", ...flags], env);
  assert.equal(stderr, "");
  return { code, ...JSON.parse(stdout) };
}

async function charged(energyWh) {
  const paid = await net.pay(charger);
  const charge = await charger.begin(paid.start);
  await net.advance(1800);
  await charge.end(energyWh);
  return { ...paid, ...(await net.reaches(paid, "settled")), driver: paid.driver };
}

test("each kind of damage is found, and a rebuild mends it and keeps the receipts", async () => {
  const [altered, lost] = [await charged(3000), await charged(4000)];
  const open = await net.pay(charger);
  await charger.begin(open.start);
  const client = await signIn(net.client, altered.driver);
  await topUpDeposit(client, altered.driver, { amount: chg(50), sessionCap: chg(10), dailyCap: chg(20) });
  await net.advance(1800);
  const solvency = await net.admin("/solvency");
  assert.deepEqual(await reconcile(), {
    code: 0,
    blockNumber: solvency.blockNumber,
    differences: [],
    solvent: true,
    rebuilt: false,
  });

  await net.network.restart(async () => {
    const database = new Database(env.DATABASE_URL);
    database.exec(`
      update sessions set cost = '1' where id = '${altered.id}';
      delete from sessions where id = '${lost.id}';
      update sessions set status = 'settled', closedAtMs = 1, bill = (select bill from sessions where id = '${altered.id}') where id = '${open.id}';
      delete from events where name = 'DepositToppedUp';
      delete from deposits;
      update admissions set ratedPowerW = 1;
      delete from meta where name = 'ledger'`);
    database.close();

    const found = await reconcile();
    const sessions = [altered, lost, open].map(({ key }) => `session ${key}`);
    const views = [`station ${charger.station.key}`, `the deposit of ${altered.driver.address}`, "the ledger"];
    assert.deepEqual(
      [found.code, found.differences.map(({ subject }) => subject)],
      [1, ["the stored events", ...views, ...sessions]],
    );
    assert.equal((await reconcile("--rebuild")).code, 0);
    assert.deepEqual((await reconcile()).differences, []);
  });

  assert.deepEqual(await net.admin("/solvency"), solvency);
  assert.equal((await getDeposit(client)).balance, `${chg(50)}`);
  assert.equal((await net.admin(`/sessions/${altered.id}`)).cost, `${chg(3)}`);
  assert.equal(
    (await verifyReceipt(await getReceipt(client, altered.id), net.network.app.services.client)).valid,
    true,
  );
  const [found] = (await net.admin(`/sessions?driver=${lost.driver.address}`)).items;
  assert.deepEqual([found.status, found.cost], ["settled", `${chg(4)}`]);
  await net.advance(72 * 3600);
  assert.equal((await net.reaches(open, "expired")).refund, `${chg(100)}`);
});

test("a missing setting or database is named", async () => {
  assert.match((await chargecoin(["reconcile"], {})).stderr, /RPC_URL: is not set; DEPLOYMENT_FILE/);
  assert.match((await chargecoin(["reconcile"], { ...env, DATABASE_URL: "none.sqlite" })).stderr, /DATABASE_URL: /);
});
