import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { createWalletClient, erc20Abi, http, parseEther, publicActions } from "viem";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import { chargeCoinAbi as abi } from "../../backend/contract/abi.generated.ts";
import { DEV_CHAIN, DevChain } from "../../backend/simulator/dev-chain.ts";
import { startEmbeddedChain } from "../../backend/simulator/embedded-chain.ts";
import { deployCircleOn, startDeskNetwork, usd } from "../support/desk.ts";
import { chg, eventually } from "../support/network.ts";
import { chargecoin, launch, scratch, scratchFile } from "../support/processes.ts";
import { startRpcProxy } from "../support/rpc-proxy.ts";

const anvil = await startEmbeddedChain();
const proxy = await startRpcProxy(anvil.rpcUrl);
after(() => [proxy.close(), anvil.stop()].at(-1));
const chain = new DevChain(anvil.rpcUrl);
const node = chain.control.extend(publicActions);
const token = await deployCircleOn(chain);
const terms = ["--stablecoin", token, "--price", "0.10", "--fee", "1%"];
const json = (name) => JSON.parse(readFileSync(join(scratch, name), "utf8"));
const dollarsOf = ({ address }) =>
  node.readContract({ address: token, abi: erc20Abi, functionName: "balanceOf", args: [address] });

async function wallet({ ether = "1", dollars = 0 } = {}) {
  const key = generatePrivateKey();
  const account = privateKeyToAccount(key);
  await node.setBalance({ address: account.address, value: parseEther(ether) });
  if (dollars > 0) await chain.mint({ stablecoin: { address: token } }, account.address, usd(dollars));
  return { key, account, address: account.address, env: { RPC_URL: proxy.url, CHARGECOIN_KEY: key } };
}

async function succeeds(args, { env }) {
  const { code, stdout, stderr } = await chargecoin(args, env);
  assert.equal(code, 0, stderr);
  return stdout;
}

async function fails(args, { env }, pattern) {
  const { code, stderr } = await chargecoin(args, env);
  assert.match(stderr, pattern);
  assert.equal(code, 1);
}

/** Runs a command that loses the answer to its nth transaction. */
async function interrupt(args, who, nth) {
  let sent = 0;
  proxy.fault = ({ method }) => (method === "eth_sendRawTransaction" && ++sent === nth ? "loseReply" : undefined);
  assert.equal((await chargecoin(args, who.env)).code, 1);
  proxy.fault = () => undefined;
}

const [oracle, registrar] = [await wallet(), await wallet()];
const roles = ["--oracle", oracle.address, "--registrar", registrar.address];

test("terms that a desk could not work with are refused before anything is sent", async () => {
  const deployer = await wallet({ dollars: 5 });
  const deploy = ["deploy", ...roles, ...terms];
  await fails(["deploy", ...roles, "--stablecoin", token], deployer, /needs --stablecoin, --price and --fee/);
  await Promise.all([
    fails([...deploy, "--fee", "3.01%"], deployer, /--fee must be at most 3%/),
    fails([...deploy, "--price", "0.0000001"], deployer, /--price must be .* at most 6 decimals/),
  ]);
  await Promise.all([
    fails([...deploy, "--stablecoin", oracle.address], deployer, /there is no token at/),
    fails([...deploy, "--reward-pool", "6USD"], deployer, /holds 5.00 TUSD, and needs 6.00 TUSD/),
  ]);
  assert.equal(await node.getTransactionCount(deployer), 0);
});

test("init opens a backed desk, prices in its currency and bounds the rewards, though it is interrupted", async () => {
  const funded = await wallet({ dollars: 100 });
  const station = ["--station", "YARD-1", "--rated-power", "22kW", "--per-kwh", "0.35"];
  const init = ["init", "--dir", "new", ...station, ...terms, "--reward-pool", "60USD"];
  await interrupt(init, funded, 6);
  await fails(["init", "--dir", "new", ...station, "--reward-pool", "600"], funded, /missing|another desk/);
  await interrupt(init, funded, 3);
  const stdout = await succeeds(init, funded);
  assert.match(stdout, /Daily rewards +2.00 USD at most.*may need a licence.*0.35 USD a kWh.*--max 5USD/s);
  assert.equal(await dollarsOf(funded), usd(40));

  const file = ["--deployment", "new/deployment.json"];
  const status = await succeeds(["admin", "status", ...file], funded);
  assert.match(status, /Daily budget +2.00 USD.*backed: holds 60.00 TUSD, and needs 60.00 TUSD for 600 CHG/s);
  const { tariff } = JSON.parse(await succeeds(["station", "show", "YARD-1", "--json", ...file], funded));
  assert.equal(tariff.perKwh, String(chg(3.5)));
});

test("a released flag still takes CHG on a network with a desk, and says so", async () => {
  const preview = ["station", "create-tariff", "--preview", "--deployment", "new/deployment.json", "--per-kwh"];
  const [bare, dollars] = await Promise.all([chargecoin([...preview, "2"]), chargecoin([...preview, "2USD"])]);
  assert.match(bare.stdout, /Prices +0.20 USD\/kWh/);
  assert.match(bare.stderr, /2 has no unit, so it is 2 CHG, or 0.20 USD. If you mean USD, write 2USD/);
  assert.deepEqual([/Prices +(.*)/.exec(dollars.stdout)[1], dollars.stderr], ["2.00 USD/kWh", ""]);
});

test("a server refuses a deployment file whose price is not the desk's", async () => {
  const deployment = json("new/deployment.json");
  writeFileSync(
    join(scratch, "new/deployment.json"),
    JSON.stringify({ ...deployment, desk: { ...deployment.desk, price: "1" } }),
  );
  await fails(["serve", "--env-file", "new/server.env"], {}, /has other terms than the deployment file says/);
});

test("a network adds a desk by backing what is out, and a holder with no gas cashes out with no server", async () => {
  const [treasury, holder, friend] = [await wallet({ dollars: 30 }), await wallet({ ether: "0" }), await wallet()];
  await succeeds(["deploy", ...roles, "--reward-pool", "100"], treasury);
  await succeeds(["send", holder.address, "150"], treasury);
  const before = json("deployment.json");
  const add = ["desk", "add", ...terms];
  await Promise.all([
    fails(add, friend, /leaves a desk nothing to sell. Use the treasury's key/),
    fails([...add, "--keep", "51"], treasury, /holds 30.00 TUSD, and needs 30.10 TUSD/),
    fails([...add, "--stablecoin", before.contract], treasury, /CHG cannot be paid by signature/),
  ]);

  // More CHG gets out between two runs, and the answer to the last step is lost.
  await interrupt(add, treasury, 3);
  const sender = createWalletClient({ account: treasury.account, chain: DEV_CHAIN, transport: http(anvil.rpcUrl) });
  await sender.writeContract({
    address: before.contract,
    abi,
    functionName: "transfer",
    args: [holder.address, chg(50)],
  });
  await interrupt(add, treasury, 3);
  await succeeds(add, treasury);
  const { desk, ...rest } = json("deployment.json");
  assert.deepEqual([rest, desk.currency, await dollarsOf(desk)], [before, "USD", usd(30)]);

  await Promise.all([
    fails(add, treasury, /this network has the desk/),
    fails(["send", desk.address, "1"], holder, /is lost.*chargecoin cash-out/),
    fails(["cash-out", "--url", "http://127.0.0.1:1"], holder, /cannot be reached.*add --rpc URL/),
    fails(["cash-out", "--desk", desk.address], holder, /no money for the gas.*--gas-key-file/),
  ]);
  const paidByFriend = ["--gas-key-file", scratchFile("friend.key", friend.key)];
  const stdout = await succeeds(["cash-out", "--desk", desk.address, ...paidByFriend], holder);
  assert.match(stdout, /19.80 TUSD for 200 CHG, after a fee of 0.20 TUSD/);
  await fails(["desk", "collect-fees"], friend, /is not the desk's operator/);
  await succeeds(["desk", "collect-fees"], treasury);
  assert.deepEqual(await Promise.all([holder, friend, treasury, desk].map(dollarsOf)), [
    usd(19.8),
    0n,
    usd(0.2),
    usd(10),
  ]);
});

test("buy, charge and cash-out need no gas, and speak the currency at a price that does not divide it", async () => {
  const net = await startDeskNetwork({}, { price: usd(0.3), feeBps: 100 });
  const charger = await net.charger({ tariff: { perKwh: chg(1) / 7n } });
  const key = generatePrivateKey();
  const driver = { ...privateKeyToAccount(key), env: { CHARGECOIN_URL: net.url, CHARGECOIN_KEY: key } };
  await net.network.chain.mint(net.desk, driver.address, usd(20));

  assert.match(await succeeds(["buy", "2"], driver), /Bought +2.00 USD \(6.666666666666666666 CHG\)/);
  await fails(["charge", charger.id, "--max", "10"], driver, /Too little CHG: the wallet has 2.00 USD/);
  const charging = launch(["charge", charger.id, "--max", "5USD"], driver.env);
  const transaction = await charger.begin(await eventually(() => charger.starts[0]));
  await net.advance(3600);
  await transaction.end(10_000);
  const { stdout } = await charging.ended;
  assert.match(stdout, /Bought +3.00 USD.*Prepaid +5.00 USD\n +Paid +0.428571 USD .*\n +Refund +4.571429 USD/s);

  assert.match(await succeeds(["cash-out", "1"], driver), /0.999999 TUSD for 3.333333333333333333 CHG, with no fee/);
  const deposit = ["deposit", "add", "6USD", "--session-cap", "3USD", "--daily-cap", "6USD"];
  assert.match(await succeeds(["balance"], driver), /Stablecoin +15.999999 TUSD\n +Balance +3.571428 USD/);
  assert.match(await succeeds(deposit, driver), /Bought +2.428572 USD.*Deposit +6.00 USD/s);
});
