import assert from "node:assert/strict";
import { test } from "node:test";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import { devKey } from "../../backend/simulator/dev-keys.ts";
import { chg, eventually, startNetwork } from "../support/network.ts";
import { chargecoin, launch } from "../support/processes.ts";

const net = await startNetwork();
const key = generatePrivateKey();
const driver = privateKeyToAccount(key);
await net.network.give(driver.address, chg(100));

const env = { CHARGECOIN_URL: net.url, CHARGECOIN_KEY: key };
const run = (line, more) => chargecoin(line.split(" "), { ...env, ...more });

async function json(line, more) {
  const { code, stdout, stderr } = await run(`${line} --json`, more);
  assert.equal(code, 0, stderr);
  return JSON.parse(stdout);
}

async function refused(line, cause, more) {
  const { code, stderr } = await run(line, more);
  assert.equal(code, 1);
  assert.match(stderr, cause);
}

test("charge picks the waiting car, and on Ctrl-C stops it and waits for the receipt", async () => {
  const charger = await net.charger({ name: "Depot \u202e" });
  await charger.status(2, "Preparing");
  const command = launch(["charge", charger.id, "--max", "20"], env);
  const start = await eventually(() => charger.starts[0]);
  assert.equal(start.connectorId, 2);
  const transaction = await charger.begin(start);
  await net.advance(900);
  await transaction.sample(4000);
  await command.prints(/4\.000 kWh +4\.00 CHG/);

  command.signal("SIGINT");
  await eventually(() => charger.stops.length > 0);
  await transaction.end(4100);
  const { code, stdout } = await command.ended;
  assert.equal(code, 0);
  assert.match(stdout, /^Depot \\u202e: 1 CHG\/kWh$/m);
  assert.match(stdout, /Paid +4\.1 CHG\n +Refund +15\.9 CHG/);
  assert.equal(await net.balanceOf(driver), chg("95.9"));
});

test("balance shows the reward, and claim pays it once", async () => {
  assert.deepEqual(await json(`balance ${driver.address}`, { CHARGECOIN_KEY: "" }), {
    address: driver.address,
    balance: String(chg("95.9")),
    earnings: "0",
    rewards: String(chg("0.082")),
  });
  assert.match((await json("claim")).transactionHash, /^0x[0-9a-f]{64}$/);
  assert.equal(await net.balanceOf(driver), chg("95.982"));
  assert.equal((await json("claim")).transactionHash, null);
});

test("a charge that cannot happen fails with its cause, and costs nothing", async () => {
  const before = await net.balanceOf(driver);
  const charger = await net.charger();
  charger.startAnswer = "Rejected";
  await refused(`charge ${charger.id} --max 5`, /refused to start/);
  await refused(`charge ${charger.id} --max 1,5`, /not an amount/);
  await refused(`charge ${charger.id} --max 5`, /no private key/, { CHARGECOIN_KEY: "" });
  await Promise.all([1, 2].map((connectorId) => charger.status(connectorId, "Preparing")));
  await refused(`charge ${charger.id} --max 5`, /connectors 1 and 2.*--connector/);
  assert.equal(await net.balanceOf(driver), before);
});

test("a deposit needs caps, and can all be taken back", async () => {
  const before = await net.balanceOf(driver);
  await refused("deposit add 30", /--session-cap and --daily-cap/);
  const { balance, sessionCap, dailyCap } = await json("deposit add 30 --session-cap 10 --daily-cap 20");
  assert.deepEqual([balance, sessionCap, dailyCap].map(BigInt), [chg(30), chg(10), chg(20)]);
  assert.match((await run("deposit")).stdout, /Deposit +30 CHG/);
  assert.equal((await json("deposit withdraw all")).balance, "0");
  assert.equal(await net.balanceOf(driver), before);
});

test("a card is known by its name or by its token in any spelling", async () => {
  const parent = await json("card link 04:a1:b2:c3 --name Family");
  const child = await json("card link 04D5E6F7 --parent family --expires 2099-12-31", { TZ: "Europe/Berlin" });
  assert.deepEqual([child.parentId, child.expiresAt], [parent.id, "2099-12-31T22:59:59.000Z"]);
  await refused("card edit Family --expires 2099-02-30", /must be a date/);
  await json("card unlink 04-d5-e6-f7");
  await json("card block Family");
  assert.equal((await run("card")).stdout, "  04A1B2C3  Family  rfid  blocked\n");
});

test("reclaim returns an expired prepayment while the backend is down, at anyone's expense", async () => {
  const before = await net.balanceOf(driver);
  await net.pay(await net.charger(), { driver, prepayment: 7 });
  const { rpcUrl, deployment, clock } = net.network;
  const reclaim = `reclaim --rpc ${rpcUrl} --contract ${deployment.contract}`;

  await net.network.restart(async () => {
    assert.match((await run(reclaim)).stdout, /^7 CHG can be reclaimed from 20\d\d-.*\n$/);
    await clock.advance(73 * 3600);
    await refused(reclaim, /has no money for the gas/);
    const { sessions } = await json(`${reclaim} --driver ${driver.address}`, { CHARGECOIN_KEY: devKey("treasury") });
    assert.deepEqual(
      sessions.map(({ prepayment }) => prepayment),
      [String(chg(7))],
    );
  });
  assert.equal(await net.balanceOf(driver), before);
});
