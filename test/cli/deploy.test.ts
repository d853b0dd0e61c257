import assert from "node:assert/strict";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { RPCClient } from "ocpp-rpc";
import { createTestClient, http, parseEther, publicActions } from "viem";
import { generatePrivateKey, privateKeyToAddress } from "viem/accounts";
import { chargeCoinAbi as abi } from "../../backend/contract/abi.generated.ts";
import { creationsOf, estimateStep, SUPPLY, stepsOf } from "../../backend/contract/deploy.ts";
import { devAccount } from "../../backend/simulator/dev-keys.ts";
import { startEmbeddedChain } from "../../backend/simulator/embedded-chain.ts";
import { eventually } from "../support/network.ts";
import { chargecoin, launch, scratch, scratchFile } from "../support/processes.ts";

const chain = await startEmbeddedChain();
after(() => chain.stop());
const node = createTestClient({ mode: "anvil", transport: http(chain.rpcUrl), cacheTime: 0 }).extend(publicActions);

async function wallet(ether = "1") {
  const key = generatePrivateKey();
  const address = privateKeyToAddress(key);
  await node.setBalance({ address, value: parseEther(ether) });
  return { key, address, env: { RPC_URL: chain.rpcUrl, CHARGECOIN_KEY: key } };
}

const [deployer, oracle, registrar, treasury, proposer] = await Promise.all(Array.from({ length: 5 }, () => wallet()));
const roles = ["--oracle", oracle.address, "--registrar", registrar.address];
const deploy = [
  "deploy",
  ...roles,
  "--treasury",
  treasury.address,
  "--reward-pool",
  "500",
  "--timelock-delay",
  "48h",
  "--proposer",
  proposer.address,
];
const file = join(scratch, "deployment.json");
const json = (path) => JSON.parse(readFileSync(path, "utf8"));
const read = (functionName, ...args) => node.readContract({ address: json(file).contract, abi, functionName, args });
const sent = (who, blockTag = "latest") => node.getTransactionCount({ address: who.address, blockTag });

async function succeeds(args, who) {
  const { code, stdout, stderr } = await chargecoin(args, who.env);
  assert.equal(code, 0, stderr);
  return stdout;
}

async function fails(args, who, pattern) {
  const { code, stderr } = await chargecoin(args, who.env);
  assert.match(stderr, pattern);
  assert.equal(code, 1);
}

test("a bad plan is refused before anything is sent or written", async () => {
  const poor = await wallet("0.000001");
  const foreign = JSON.stringify({ chainId: 1, contract: treasury.address, startBlock: 5 });
  await Promise.all([
    fails(["deploy", ...roles, "--owner", oracle.address], deployer, /cannot be both the owner and the oracle/),
    fails(["deploy", ...roles], registrar, /cannot be both the deploying key and the registrar/),
    fails(["deploy", ...roles, "--timelock", proposer.address], deployer, /no TimelockController at/),
    fails(deploy, poor, /needs up to [\d.]+ ETH for gas, and holds 0.000001/),
    fails([...deploy, "--deployment", scratchFile("old.json", foreign)], deployer, /already names contract/),
  ]);
  assert.equal(await node.getBlockNumber(), 0n);
  assert.equal(readFileSync(join(scratch, "old.json"), "utf8"), foreign);
  assert.ok(!existsSync(file) && !existsSync(`${file}.journal`));
});

test("a development key is refused off a local chain", async (t) => {
  const remote = await startEmbeddedChain({ flags: ["--chain-id", "84532"] });
  t.after(() => remote.stop());
  const args = ["deploy", ...roles, "--treasury", devAccount("driver").address, "--rpc", remote.rpcUrl];
  await fails(args, deployer, /the treasury .* everyone knows, and chain 84532 is not local/);
});

test("a deployment that is killed with a transaction in flight is finished, with no step taken twice", async () => {
  async function killAtTransaction(count) {
    const run = launch(deploy, deployer.env);
    for (;;) {
      await eventually(async () => (await sent(deployer, "pending")) > (await sent(deployer)));
      if ((await sent(deployer, "pending")) === count) break;
      await node.mine({ blocks: 1 });
    }
    run.signal("SIGKILL");
    await run.ended;
  }
  await node.setAutomine(false);

  await killAtTransaction(1);
  await fails(deploy, deployer, /has a transaction waiting to be mined/);
  await node.mine({ blocks: 1 });

  await killAtTransaction(4);
  assert.equal(json(file).startBlock, 1);
  await node.dropTransaction({ hash: json(`${file}.journal`).transactions.at(-1).hash });

  await killAtTransaction(4);
  await node.mine({ blocks: 1 });
  await node.setAutomine(true);
  const stdout = await succeeds(deploy, deployer);

  assert.match(stdout, /accept-ownership --schedule\n +2d later +chargecoin admin timelock execute/);
  assert.equal(await sent(deployer), 7);
  assert.equal((await read("getRewardPool"))[0], parseEther("500"));
  assert.equal(await read("balanceOf", treasury.address), SUPPLY - parseEther("500"));
  assert.deepEqual([await read("oracle"), await read("registrar")], [oracle.address, registrar.address]);
});

test("no step takes more gas than the check for gas money allows", async () => {
  const owner = { delaySeconds: 48 * 3600, proposers: [proposer.address] };
  const plan = { deployer: deployer.address, owner, treasury: treasury.address, rewardPool: 1n };
  const { transactions } = json(`${file}.journal`);
  for (const step of stepsOf(plan)) {
    const { gas: limit } = await estimateStep(node, plan.deployer, step, creationsOf(plan)[step]);
    const { gas } = await node.getTransaction(transactions.findLast((each) => each.step === step));
    assert.ok(gas <= limit, `${step} asks for ${gas}`);
  }
});

test("a finished deployment is not repeated, with the same options or others", async () => {
  await Promise.all([
    succeeds(deploy, deployer),
    fails([...deploy, "--reward-pool", "9"], deployer, /another rewardPool/),
  ]);
  assert.equal(await sent(deployer), 7);
});

test("a step whose fate the endpoint does not know is not taken again", async () => {
  const journal = json(`${file}.journal`);
  const funding = journal.transactions.filter(({ step }) => step === "fundRewardPool");
  for (const attempt of funding) Object.assign(attempt, { hash: `0x${"ab".repeat(32)}` });
  writeFileSync(`${file}.journal`, JSON.stringify(journal));
  await fails(deploy, deployer, /does not know transaction 0xabab/);
  assert.equal(await sent(deployer), 7);
});

test("the timelock takes over after its delay, and then makes the owner's calls", async () => {
  const operationIn = (stdout) => /timelock execute (0x\w{64})/.exec(stdout)[1];
  const timelock = await read("pendingOwner");
  const accepting = operationIn(await succeeds(["admin", "accept-ownership", "--schedule"], proposer));
  await Promise.all([
    fails(["admin", "timelock", "execute", accepting], treasury, /not due until/),
    fails(["admin", "accept-ownership", "--schedule"], proposer, /already scheduled/),
  ]);
  await node.increaseTime({ seconds: 48 * 3600 });
  await node.mine({ blocks: 1 });
  await succeeds(["admin", "timelock", "execute", accepting], treasury);
  assert.equal(await read("owner"), timelock);

  await Promise.all([
    fails(["admin", "pause"], deployer, /Add --schedule/),
    fails(["admin", "pause", "--schedule"], deployer, /does not hold the timelock's role/),
    fails(["admin", "set-daily-budget", "100001", "--schedule"], proposer, /above the limit of 100000 CHG/),
  ]);
  const pausing = operationIn(await succeeds(["admin", "pause", "--schedule"], proposer));
  assert.match(
    await succeeds(["admin", "timelock", "list"], treasury),
    RegExp(`^${pausing}\n +Call +pause\\(\\)\n.*\n$`),
  );
  await succeeds(["admin", "timelock", "cancel", pausing], proposer);
  await fails(["admin", "timelock", "execute", pausing], treasury, /no operation with this id is waiting/);
});

test("the server runs on the deployment, and an admitted station's charger connects as it is told", async () => {
  const owner = await wallet("0");
  const admit = ["station", "admit", "CP-1", "--owner", owner.address, "--rated-power", "22kW", "--tariff", "fast"];
  await succeeds(admit, registrar);
  const server = launch(["serve"], {
    RPC_URL: chain.rpcUrl,
    DEPLOYMENT_FILE: file,
    ORACLE_KEY: oracle.key,
    DATABASE_URL: "db.sqlite",
    OPERATOR_TOKEN: "0123456789abcdef".repeat(2),
    PORT: "0",
    CONFIRMATIONS: "0",
  });
  const [, url] = await server.prints(/"url":"([^"]+)"/);

  const connect = ["station", "connect", "CP-1", "--url", url, "--name", "Yard", "--time-zone", "Europe/Berlin"];
  const stdout = await eventually(async () => {
    const { code, stdout, stderr } = await chargecoin(connect, owner.env);
    assert.ok(code === 0 || /within a few blocks/.test(stderr), stderr);
    return stdout;
  });
  assert.match(stdout, /^Yard \(Europe\/Berlin\) is offline/);
  const [, endpoint, password] = /URL +(\S+)\/CP-1\n.*\n +Password +(\w+)/.exec(stdout);
  await fails([...connect, "--new-password"], treasury, /is not the owner of station CP-1/);
  assert.match(await succeeds(connect, owner), /Password +unchanged/);

  const charger = new RPCClient({ endpoint, identity: "CP-1", password, protocols: ["ocpp1.6"], reconnect: false });
  await charger.connect();
  const boot = await charger.call("BootNotification", { chargePointVendor: "A", chargePointModel: "B" });
  await charger.close({ force: true });
  assert.equal(boot.status, "Accepted");
  server.signal("SIGTERM");
  assert.equal((await server.ended).code, 0);
});
