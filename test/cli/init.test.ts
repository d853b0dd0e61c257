import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync, renameSync, statSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { createTestClient, http, parseEther, publicActions } from "viem";
import { generatePrivateKey, privateKeyToAddress } from "viem/accounts";
import { readSettings } from "../../backend/cli/read-settings.ts";
import { chargeCoinAbi as abi } from "../../backend/contract/abi.generated.ts";
import { startEmbeddedChain } from "../../backend/simulator/embedded-chain.ts";
import { chargecoin, scratch } from "../support/processes.ts";
import { startRpcProxy } from "../support/rpc-proxy.ts";

const chain = await startEmbeddedChain({ flags: ["--chain-id", "80002"] });
const proxy = await startRpcProxy(chain.rpcUrl);
after(() => [proxy.close(), chain.stop()].at(-1));
const node = createTestClient({ mode: "anvil", transport: http(chain.rpcUrl), cacheTime: 0 }).extend(publicActions);

const key = generatePrivateKey();
const address = privateKeyToAddress(key);
const env = { RPC_URL: `${proxy.url}/?key=a#b`, CHARGECOIN_KEY: key };
const folder = join(scratch, "it's ours");
const station = ["--station", "YARD-1", "--rated-power", "22kW", "--per-kwh", "0.35"];
const init = (...more) => chargecoin(["init", "--dir", folder, ...station, ...more], env);
const addressOf = (name) => privateKeyToAddress(readFileSync(join(folder, "keys", `${name}.key`), "utf8").trim());

test("too little money, a bad option and a dry run leave nothing behind", async () => {
  assert.match((await init()).stderr, /needs up to [\d.]+ POL for gas, and holds 0/);
  await node.setBalance({ address, value: parseEther("5") });
  assert.match((await init("--public-url", "example.com/ev")).stderr, /--public-url must be/);
  assert.match((await init("--dry-run")).stdout, /Polygon Amoy.*It takes up to [\d.]+ POL.*Nothing was sent/s);
  assert.deepEqual([existsSync(folder), await node.getBlockNumber()], [false, 0n]);
});

test("a run that loses its endpoint again and again is finished, with no step taken twice", async () => {
  for (const [lastSent, fault] of [
    [1, "loseReply"],
    [5, "error"],
    [5, "loseReply"],
  ]) {
    let sent = 0;
    proxy.fault = ({ method }) => (method === "eth_sendRawTransaction" && ++sent === lastSent ? fault : undefined);
    assert.equal((await init()).code, 1);
  }
  proxy.fault = () => undefined;
  const owner = join(folder, "keys", "owner.key");
  renameSync(owner, `${owner}.away`);
  assert.match((await init()).stderr, /owner.key is missing/);
  renameSync(`${owner}.away`, owner);

  const { code, stdout, stderr } = await init();
  assert.equal(code, 0, stderr);
  assert.match(stdout, /take them off this machine:\n.*owner\.key.*\n.*registrar\.key/);
  assert.equal(await node.getTransactionCount({ address }), 10);
  const settings = readSettings({}, join(folder, "server.env"));
  const read = (functionName) => node.readContract({ address: settings.DEPLOYMENT_FILE.contract, abi, functionName });
  assert.deepEqual(
    [await read("owner"), await read("registrar"), await read("oracle"), settings.RPC_URL],
    [addressOf("owner"), addressOf("registrar"), settings.oracle.address, env.RPC_URL],
  );
});

test("only their owner can read the keys and the settings, and a second run changes nothing", async () => {
  const files = ["server.env", "keys", ...readdirSync(join(folder, "keys")).map((name) => `keys/${name}`)];
  assert.deepEqual(
    files.map((name) => statSync(join(folder, name)).mode & 0o077),
    Array(7).fill(0),
  );
  assert.match((await init()).stderr, /this folder has a network/);
});

test("send moves CHG, and explains a refusal", async () => {
  const file = join(folder, "deployment.json");
  const { contract } = JSON.parse(readFileSync(file, "utf8"));
  const send = (to, amount) => chargecoin(["send", to, amount, "--deployment", file], env);
  assert.match((await send(addressOf("driver"), "2.5")).stdout, /Sent\./);
  const held = await node.readContract({
    address: contract,
    abi,
    functionName: "balanceOf",
    args: [addressOf("driver")],
  });
  assert.equal(held, parseEther("1002.5"));
  assert.match(
    (await send(addressOf("driver"), "2000000000")).stderr,
    /nothing was sent: .* holds [\d.]+ CHG, and needs/,
  );
  assert.match((await send(contract, "1")).stderr, /nothing was sent: the contract takes no plain transfer/);
});
