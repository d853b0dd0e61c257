import assert from "node:assert/strict";
import { test } from "node:test";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import { openStore } from "../../backend/store/store.ts";
import { chg, eventually, startNetwork } from "../support/network.ts";
import { chargecoin, launch, scratchFile } from "../support/processes.ts";

const net = await startNetwork({ minRelayedClaim: chg(1) });
const key = generatePrivateKey();
const driver = privateKeyToAccount(key);
await net.network.give(driver.address, chg(100));
const env = { CHARGECOIN_URL: net.url, CHARGECOIN_KEY: key };

test("a claim that the server will not pay for can be sent at the wallet's own cost", async () => {
  const charger = await net.charger();
  const transaction = await charger.begin((await net.pay(charger, { driver, prepayment: 10 })).start);
  await net.advance(900);
  await transaction.end(4000);
  await eventually(async () => (await net.balanceOf(driver)) === chg(96));
  const direct = ["claim", "--json", "--deployment", scratchFile("claim.json", JSON.stringify(net.network.deployment))];
  const claimDirectly = () => chargecoin(direct, { CHARGECOIN_KEY: key, RPC_URL: net.network.rpcUrl });

  assert.match((await chargecoin(["claim"], env)).stderr, /claims of 1 CHG or more.* add --rpc/);
  assert.match((await claimDirectly()).stderr, /needs up to .* for gas, and holds 0/);
  await net.network.chain.control.setBalance({ address: driver.address, value: chg(1) });
  assert.equal(JSON.parse((await claimDirectly()).stdout).rewards, String(chg("0.08")));
  assert.equal(await net.balanceOf(driver), chg("96.08"));
  assert.equal(JSON.parse((await claimDirectly()).stdout).transactionHash, null);
});

test("charge says what becomes of the money when the server has lost the session's token", async () => {
  const charger = await net.charger();
  const command = launch(["charge", charger.id, "--max", "5", "--connector", "1"], env);
  await eventually(() => charger.starts[0]);
  await net.network.restart(async () => {
    const store = await openStore(net.databaseUrl);
    await store.write(({ db }) => db.updateTable("sessions").set({ accessHash: null }).execute());
    await store.close();
  });
  const { code, stderr } = await command.ended;
  assert.equal(code, 1);
  assert.match(stderr, /no longer knows this session.*chargecoin reclaim/);
});
