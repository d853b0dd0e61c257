import assert from "node:assert/strict";
import { existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { createChainClient } from "../../backend/chain/client.ts";
import { getAccount, getNetwork, getSession, request, startSession } from "../../backend/sdk/index.ts";
import { devAccount } from "../../backend/simulator/dev-keys.ts";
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
  assert.match(stdout, /Signed.*Escrowed.*Charging.*Charging.*Settled.*Refunded.*Rewarded.*Claimed.*Receipt/s);
  // 48 kWh at 0.6 and a start fee of 1, out of 50. The owner gets that and 3%.
  assert.match(stdout, /Paid +29\.8 CHG\n +Refund +20\.2 CHG\n +Reward +0\.596 CHG/);
  assert.match(stdout, /collected 30\.694 CHG/);
  assert.equal(new Set(stdout.match(/0x[0-9a-f]{64}/g)).size, 3);
  assert.ok(!stdout.includes("\x1b"));
  assert.ok(!existsSync(stale));
});

test("the commands that the demo suggests work as they are printed", async () => {
  demo = await launchDemo("my-demo");
  const [charge, claim, owner] = [...demo.command.stdout.matchAll(/^ {2}chargecoin (.*)$/gm)].map(([, line]) =>
    line.split(" "),
  );
  assert.match((await chargecoin(claim)).stdout, /0\.596 CHG of rewards/);
  assert.match((await chargecoin(owner)).stdout, /Balance +30\.694 CHG/);

  const charging = launch(charge);
  await charging.prints(/Charging.* kW /);
  charging.signal("SIGINT");
  const { code, stdout } = await charging.ended;
  assert.equal(code, 0);
  assert.match(stdout, /Prepaid +5 CHG\n +Paid +[1-4]\.\d+ CHG/);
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
