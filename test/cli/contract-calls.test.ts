import assert from "node:assert/strict";
import { after, mock, test } from "node:test";
import { decodeFunctionData, encodeFunctionData, parseEther, zeroAddress, zeroHash } from "viem";
import { createChainClient } from "../../backend/chain/client.ts";
import { adminCommand } from "../../backend/cli/admin/index.ts";
import { stationCommand } from "../../backend/cli/station/index.ts";
import { chargeCoinAbi as abi } from "../../backend/contract/abi.generated.ts";
import { stationKey } from "../../backend/contract/ids.ts";
import { readRevert } from "../../backend/contract/revert.ts";
import { DevChain } from "../../backend/simulator/dev-chain.ts";
import { devAccount, devKey } from "../../backend/simulator/dev-keys.ts";
import { startEmbeddedChain } from "../../backend/simulator/embedded-chain.ts";
import { chargecoin, scratchFile } from "../support/processes.ts";
import { startProvider } from "../support/providers.ts";

const anvil = await startEmbeddedChain();
after(() => anvil.stop());
const chain = new DevChain(anvil.rpcUrl);
const deployment = await chain.deploy();
const client = createChainClient(anvil.rpcUrl);
const env = { RPC_URL: anvil.rpcUrl, DEPLOYMENT_FILE: scratchFile("deployment.json", JSON.stringify(deployment)) };

const at = (role) => devAccount(role).address;
const read = (functionName, ...args) => client.readContract({ address: deployment.contract, abi, functionName, args });
const station = () => read("getStation", stationKey("CP-1"));
const called = new Set();

/** A command line, in this process: a child for each would take a minute. Notes the function that it called. */
async function run(role, line) {
  const [group, ...words] = line.split(" ");
  Object.assign(process.env, env, { CHARGECOIN_KEY: devKey(role) });
  const log = mock.method(console, "log", () => {});
  await { admin: adminCommand, station: stationCommand }[group]
    .parseAsync(words, { from: "user" })
    .finally(() => log.mock.restore());
  const stdout = log.mock.calls.map((call) => call.arguments[0]).join("\n");
  const hash = /Sending (0x\w+)/.exec(stdout)?.[1];
  if (hash) called.add(decodeFunctionData({ abi, data: (await client.getTransaction({ hash })).input }).functionName);
  return stdout;
}

test("a tariff is stored as typed, and its preview is what the contract charges", async () => {
  const stdout = await run(
    "stationOwner",
    "station create-tariff --start-fee 0.5 --per-kwh 0.4 --per-minute 0.01 --idle-per-minute 0.1 --idle-grace 15m " +
      "--off-peak 22:30-6:00 --off-peak-per-kwh 0.25 --time-zone Europe/Berlin",
  );
  assert.match(stdout, /Created tariff 3\./);
  assert.match(stdout, /14.2 CHG for 20 kWh in 2 hours, then an hour idle\n.* 6.7 CHG for 20 kWh in 2 hours, off-peak/);
  const usage = { energyWh: 20_000, offPeakWh: 0, chargingSeconds: 7200, idleSeconds: 3600 };
  assert.equal(await read("calculateEstimatedCost", 3, usage), parseEther("14.2"));
  const { offPeakStartMinute, offPeakEndMinute, timeZone } = await read("getTariff", 3);
  assert.deepEqual([offPeakStartMinute, offPeakEndMinute, timeZone], [1350, 360, "Europe/Berlin"]);
});

test("a station is admitted, changed and handed over", async () => {
  await run("registrar", `station admit CP-1 --owner ${at("stationOwner")} --rated-power 7.4kW --tariff normal`);
  let expected = { owner: at("stationOwner"), pendingOwner: zeroAddress, tariffId: 2, ratedPowerW: 7400 };
  for (const [role, line, change] of [
    ["stationOwner", "set-tariff CP-1 3", { tariffId: 3, active: true, suspended: false }],
    ["registrar", "set-rated-power CP-1 11000W", { ratedPowerW: 11_000 }],
    ["registrar", "suspend CP-1", { suspended: true }],
    ["stationOwner", "deactivate CP-1", { active: false }],
    ["registrar", "unsuspend CP-1", { suspended: false }],
    ["stationOwner", "activate CP-1", { active: true }],
    ["stationOwner", `transfer CP-1 ${at("oracle")}`, { pendingOwner: at("oracle") }],
    ["stationOwner", "transfer CP-1 none", { pendingOwner: zeroAddress }],
    ["stationOwner", `transfer CP-1 ${at("treasury")}`, { pendingOwner: at("treasury") }],
    ["treasury", "accept CP-1", { owner: at("treasury"), pendingOwner: zeroAddress }],
  ]) {
    await run(role, `station ${line}`);
    expected = { ...expected, ...change };
    assert.deepEqual(await station(), expected, line);
  }
  assert.match(await run("driver", "station show CP-1"), /Rated power +11 kW\n +Tariff +3\n +Prices +0.5 CHG to start/);
});

test("a refusal is in plain words, and sends nothing", async () => {
  const before = await client.getBlockNumber();
  const admit = `--owner ${at("driver")} --tariff fast --rated-power`;
  for (const [role, line, words] of [
    ["oracle", "admin pause", /0x\w+ is not the contract's owner/],
    ["contractOwner", "admin unpause", /the contract is not paused/],
    ["contractOwner", "admin pause --schedule", /is no timelock/],
    ["contractOwner", `admin set-oracle ${at("registrar")}`, /must be three addresses/],
    [
      "contractOwner",
      `admin set-oracle ${devKey("oracle")}`,
      /^Error: the oracle must be an address[^x]*0x and 40[^x]*x[^x]*$/,
    ],
    ["contractOwner", "admin set-reward-rates --driver 10.01% --station 3%", /10.01% is above the limit of 10%/],
    ["contractOwner", "admin set-reward-rates --driver 0.02 --station 3%", /--driver must be a percentage/],
    ["contractOwner", `admin rescue ${deployment.contract} ${at("driver")}`, /owed to others/],
    ["contractOwner", `admin rescue ${at("oracle")} ${at("driver")}`, /reverts, and gives no reason/],
    ["oracle", "admin fund-pool 5", /holds less than 5 CHG/],
    ["treasury", "admin accept-ownership", /has not been offered to anyone/],
    ["treasury", "admin timelock list", /neither owned by a timelock/],
    ["registrar", `station admit CP-1 ${admit} 22kW`, /already admitted/],
    ["registrar", `station admit CP:2 ${admit} 22kW`, /the station's id must be/],
    ["registrar", `station admit CP-2 ${admit} 22`, /--rated-power must be such as 22kW/],
    ["oracle", `station admit CP-2 ${admit} 22kW`, /is not the registrar/],
    ["stationOwner", "station deactivate CP-1", /is not the station's owner/],
    ["treasury", "station deactivate cp-1", /no station with this id/],
    ["treasury", "station set-tariff CP-1 99", /there is no tariff 99/],
    ["treasury", "station create-tariff", /give a price/],
    ["treasury", "station create-tariff --per-kwh 0,35", /--per-kwh must be an amount/],
    ["treasury", "station create-tariff --per-kwh 1208926", /at most 1208925 CHG/],
    ["treasury", "station create-tariff --per-kwh 1 --off-peak 22:00-06:00", /go together/],
    ["driver", "station create-tariff --per-kwh 1", /ETH for gas, and holds 0$/],
  ]) {
    await assert.rejects(run(role, line), words, line);
  }
  assert.equal(await client.getBlockNumber(), before);
});

test("--calldata needs no key, is simulated as the role's holder, and does the same when sent", async () => {
  const [good, bad] = await Promise.all([
    chargecoin(["admin", "set-reward-rates", "--driver", "1.25%", "--station", "4%", "--calldata"], env),
    chargecoin(["admin", "unpause", "--calldata"], env),
  ]);
  assert.deepEqual([bad.code, bad.stdout], [1, ""]);
  assert.match(bad.stderr, /not paused/);
  const { to, value, data } = JSON.parse(good.stdout);
  assert.deepEqual((await read("getRewardPool")).slice(3), [200, 300]);
  await chain.send("contractOwner", (owner) => owner.sendTransaction({ to, value: BigInt(value), data }));
  assert.deepEqual((await read("getRewardPool")).slice(3), [125, 400]);
});

test("status fails when the events and the balance disagree", async () => {
  const startBlock = Number(await client.getBlockNumber());
  const late = scratchFile("late.json", JSON.stringify({ ...deployment, startBlock }));
  const { code, stdout } = await chargecoin(["admin", "status", "--deployment", late], env);
  assert.match(stdout, /MISMATCH: holds 1000000 CHG, owes 0 CHG/);
  assert.equal(code, 1);
});

test("status reads a long history only when it is asked to, and then only once", async (t) => {
  const provider = await startProvider(anvil.rpcUrl, ["alchemy"]);
  t.after(() => provider.close());
  await chain.control.mine({ blocks: 700, interval: 0 });
  async function status(...flags) {
    provider.requests.length = 0;
    const { code, stdout, stderr } = await chargecoin(
      ["admin", "status", "--json", "--rpc", provider.url, ...flags],
      env,
    );
    const queries = provider.requests.filter((method) => method === "eth_getLogs").length;
    return { code, stderr, queries, ...JSON.parse(stdout) };
  }
  const [brief, whole, again] = [await status(), await status("--solvency"), await status()];
  assert.deepEqual(
    [brief.code, brief.solvent, brief.oracle, whole.solvent, again.solvent],
    [0, null, at("oracle"), true, true],
  );
  assert.match(brief.stderr, /Add --solvency/);
  assert.match(whole.stderr, /Reading the chain's history .* 100%/);
  assert.ok(brief.queries < 10 && whole.queries > 70 && again.queries < 35);
});

test("the owner's calls take effect", async () => {
  const { contract: token } = await chain.deploy();
  await chain.give(token, deployment.contract, 7n);
  await run("contractOwner", `admin rescue ${token} ${at("driver")}`);
  assert.equal(await client.readContract({ address: token, abi, functionName: "balanceOf", args: [at("driver")] }), 7n);

  await run("treasury", "admin fund-pool 0.5");
  await run("contractOwner", "admin set-reward-rates --driver 0% --station 10%");
  await run("contractOwner", "admin set-daily-budget 250");
  await run("contractOwner", "admin set-registrar none");
  await run("contractOwner", `admin set-oracle ${at("driver")}`);
  await run("contractOwner", "admin pause");
  await run("contractOwner", `admin transfer-ownership ${at("treasury")}`);
  await run("treasury", "admin accept-ownership");
  const status = JSON.parse(await run("driver", "admin status --json"));
  assert.partialDeepStrictEqual(status, {
    owner: at("treasury"),
    registrar: zeroAddress,
    oracle: at("driver"),
    paused: true,
    solvent: true,
    rewards: { driverBps: 0, stationBps: 1000, dailyBudget: String(parseEther("250")) },
    owed: { pool: String(parseEther("1000000.5")) },
  });

  await assert.rejects(run("treasury", "admin renounce-ownership --forever"), /would stay so for ever/);
  await run("treasury", "admin unpause");
  await run("treasury", "admin renounce-ownership --forever");
  assert.equal(await read("owner"), zeroAddress);
});

test("every function that turns a stranger away was called by a command above, but for the oracle's", async () => {
  function blank({ type, components }) {
    if (type.endsWith("[]")) return [];
    if (components) return components.map(blank);
    return { address: zeroAddress, bytes32: zeroHash, bytes: "0x", string: "", bool: false }[type] ?? 0;
  }
  const restricted = [];
  for (const { type, name, inputs, stateMutability } of abi) {
    if (type !== "function" || stateMutability === "view") continue;
    const data = encodeFunctionData({ abi, functionName: name, args: inputs.map(blank) });
    const revert = await client.call({ account: at("stationOwner"), to: deployment.contract, data }).catch(readRevert);
    if (/^(Not(?!Oracle)[A-Z]|\w+Unauthorized)/.test(revert?.name)) restricted.push(name);
  }
  assert.deepEqual(new Set([...restricted, "createTariff", "fundRewardPool"]), called);
});
