import assert from "node:assert/strict";
import { existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pino } from "pino";
import { createChainClient } from "../../backend/chain/client.ts";
import { getAccount, getNetwork, getSession, request, startSession } from "../../backend/sdk/index.ts";
import { devAccount } from "../../backend/simulator/dev-keys.ts";
import { startLocalNetwork } from "../../backend/simulator/local-network.ts";
import { chg, eventually } from "../support/network.ts";
import { chargecoin, launch, launchDemo, scratch, scratchFile } from "../support/processes.ts";

const driver = devAccount("driver");
const balance = async ({ url }) => BigInt((await getAccount({ url }, driver.address)).balance);
const answers = (url) => fetch(url).then(Boolean, () => false);
const advance = ({ url, operatorToken }, advanceSeconds) =>
  request({ url, token: operatorToken }, "POST", "/api/demo/clock", { advanceSeconds });

let demo;

test("--once tells one charge to the unit, and leaves no demo.json, not even a stale one", async () => {
  mkdirSync(join(scratch, "once"));
  const stale = scratchFile("once/demo.json", "{}");
  const { code, stdout } = await chargecoin(["demo", "--once", "--data", "once"]);
  assert.equal(code, 0);
  assert.match(
    stdout,
    /Bought.*Signed.*Escrowed.*Charging.*Charging.*Settled.*Refunded.*Rewarded.*Claimed.*Paid out.*Receipt/s,
  );
  assert.match(stdout, /a driver with 50\.00 PEUR, 0 CHG and 0 ETH/);
  // 48 kWh at 0.48 and a start fee of 0.80, out of 40. The owner gets that and 3%, less 1% of both.
  assert.match(stdout, /Paid +23\.84 EUR \(29\.8 CHG\)\n +Refund +16\.16 EUR\n +Reward +0\.4768 EUR/);
  assert.match(stdout, /collected 24\.5552 EUR.*the owner now holds 24\.309648 PEUR/s);
  assert.equal(new Set(stdout.match(/0x[0-9a-f]{64}/g)).size, 4);
  assert.ok(!stdout.includes("\x1b"));
  assert.ok(!existsSync(stale));
});

test("the commands that the demo suggests work as they are printed", async () => {
  demo = await launchDemo("my-demo");
  const [charge, claim, owner, cashOut] = [...demo.command.stdout.matchAll(/^ {2}chargecoin (.*)$/gm)].map(([, line]) =>
    line.split(" "),
  );
  assert.match((await chargecoin(claim)).stdout, /0\.4768 EUR of rewards/);
  assert.match((await chargecoin(owner)).stdout, /Stablecoin +24\.309648 PEUR/);

  const charging = launch(charge);
  await charging.prints(/Charging.* kW /);
  charging.signal("SIGINT");
  const { code, stdout } = await charging.ended;
  assert.equal(code, 0);
  assert.match(stdout, /Prepaid +5\.00 EUR\n +Paid +[0-4]\.\d+ EUR/);
  assert.match((await chargecoin(cashOut)).stdout, /Paid out +10\.00 PEUR for 12\.5 CHG/);
});

test("a second demo is refused the folder and the port, and disturbs nothing", async () => {
  const { port } = new URL(demo.url);
  const [sameFolder, samePort] = await Promise.all([
    chargecoin(["demo", "--port", "0", "--data", "my-demo"]),
    chargecoin(["demo", "--port", port, "--data", "other"]),
  ]);
  assert.deepEqual([sameFolder.code, samePort.code], [1, 1]);
  assert.match(sameFolder.stderr, /another demo is running in .*my-demo/);
  assert.match(samePort.stderr, new RegExp(`port ${port} is in use.*--port`));
  assert.ok(demo.isAnnounced() && (await answers(demo.url)));
});

for (const signal of ["SIGKILL", "SIGINT"]) {
  test(`after ${signal} in mid-charge the chain ends, and the next run settles what the meters had shown`, async () => {
    const before = await balance(demo);
    const sessions = [];
    for (const stationId of ["MARKET", "HARBOUR"]) {
      sessions.push(await startSession(demo, driver, { stationId, connectorId: 1, prepayment: chg(50) }));
    }
    const whenAll = (holds) =>
      eventually(async () => {
        const views = await Promise.all(sessions.map(({ id, token }) => getSession({ url: demo.url, token }, id)));
        return views.every(holds) && views;
      }, holds.toString());
    await whenAll(({ status }) => status === "charging");
    await advance(demo, 300);
    const shown = await whenAll(({ energyWh }) => energyWh > 4000);
    const { now } = await getNetwork(demo);

    const earlier = demo;
    earlier.command.signal(signal);
    await earlier.command.ended;
    if (signal === "SIGKILL") await eventually(async () => !(await answers(earlier.rpcUrl)));
    assert.equal(await answers(earlier.rpcUrl), false);

    demo = await launchDemo("my-demo");
    assert.match(demo.command.stdout, /Resumed/);
    for (const same of ["rpcUrl", "contract", "operatorToken"]) assert.equal(demo[same], earlier[same]);
    const { timestamp } = await createChainClient(demo.rpcUrl).getBlock();
    assert.ok(Number(timestamp) >= Math.floor(Date.parse(now) / 1000), "time never runs back");

    const settled = await whenAll(({ status }) => status === "settled");
    assert.ok(settled.every(({ energyWh }, index) => energyWh >= shown[index].energyWh));
    assert.equal(before - (await balance(demo)), BigInt(settled[0].cost) + BigInt(settled[1].cost));
  });
}

test("a closed terminal ends the demo in good order", async () => {
  demo.command.signal("SIGHUP");
  assert.equal((await demo.command.ended).code, 0);
  assert.deepEqual([demo.isAnnounced(), await answers(demo.rpcUrl)], [false, false]);
});

test("a folder from before there were desks opens as it was, in CHG", async () => {
  const directory = join(scratch, "older");
  const older = await startLocalNetwork({ directory, resumable: true, port: 0, logger: pino({ level: "silent" }) });
  await older.close();
  const { code, stdout } = await chargecoin(["demo", "--once", "--data", "older"]);
  assert.equal(code, 0);
  assert.match(stdout, new RegExp(`${older.deployment.contract}.*collected 30\\.694 CHG.*Paid +29\\.8 CHG\\n`, "s"));
});
