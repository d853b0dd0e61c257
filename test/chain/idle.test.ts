import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { createWalletClient, http } from "viem";
import { chargeCoinAbi as abi } from "../../backend/contract/abi.generated.ts";
import { getStation, request } from "../../backend/sdk/index.ts";
import { reconcile } from "../../backend/server/reconcile/index.ts";
import { DEV_CHAIN } from "../../backend/simulator/dev-chain.ts";
import { startFaultyNetwork } from "../support/faulty-chain.ts";
import { chg, eventually } from "../support/network.ts";
import { BEHAVIOURS } from "../support/providers.ts";

const { net, control, proxy, node, restart, rows } = await startFaultyNetwork();
const NEVER_MS = 3_600_000;

/** Unlike `net.send`, it does not make the server read the chain. */
async function sendQuietly(account, functionName, ...args) {
  await control.setBalance({ address: account.address, value: chg(1) });
  const wallet = createWalletClient({ account, chain: DEV_CHAIN, transport: http(net.network.rpcUrl) });
  return wallet.writeContract({ address: net.network.deployment.contract, abi, functionName, args });
}
const showsTariff = ({ id }, tariffId) =>
  eventually(async () => (await getStation(net.client, id)).tariff.id === tariffId);

/** Resolves once ten polls have passed with no request. */
const fallsSilent = () =>
  eventually(async () => {
    const before = proxy.requests.length;
    await sleep(1000);
    return proxy.requests.length === before;
  });

test("an idle server asks nothing between its checks, and a relayed charge does not wait for one", async () => {
  await restart({ idlePollMs: NEVER_MS });
  const charger = await net.charger();
  await fallsSilent();
  const paid = await net.pay(charger);
  await (await charger.begin(paid.start)).end(100);
  await net.reaches(paid, "settled");

  await fallsSilent();
  await sendQuietly(charger.station.owner, "setStationTariff", charger.station.key, 2);
  await eventually(async () => {
    await request(net.client, "POST", "/api/network/refresh");
    return (await getStation(net.client, charger.id)).tariff.id === 2;
  });
});

test("an idle server finds a driver's own order, and stays healthy and solvent while empty blocks pass", async () => {
  await restart({ idlePollMs: 200 });
  const [charger, driver] = [await net.charger(), await net.driver()];
  await control.mine({ blocks: 20, interval: 0 });
  const head = Number(await net.network.app.services.client.getBlockNumber());
  await eventually(async () => (await net.admin("/solvency")).blockNumber >= head);
  assert.equal((await net.admin("/solvency")).solvent, true);
  await eventually(async () => (await request(net.client, "GET", "/api/health")).checks.indexer.lagBlocks === 0);

  const terms = {
    stationId: charger.station.key,
    connectorId: 1,
    tariffId: charger.station.tariffId,
    prepayment: chg(9),
  };
  const order = { driver: driver.address, ...terms, expiry: 0, deadline: 2 ** 32 - 1, nonce: 0n };
  await sendQuietly(driver, "startCharging", order, "0x");
  await eventually(() => charger.starts[0]);
});

test("an event that the idle checks miss, through a node that lags, is indexed later", async () => {
  await restart({ idlePollMs: 120 });
  const station = await net.station();
  let lagging = 0;
  const head = Number(await net.network.app.services.client.getBlockNumber());
  proxy.fault = ({ method }) => (method === "eth_getLogs" && ++lagging ? { result: [] } : undefined);
  await sendQuietly(station.owner, "setStationTariff", station.key, 1);
  await eventually(() =>
    control
      .mine({ blocks: 3, interval: 0 })
      .then(() => net.admin("/solvency"))
      .then(({ blockNumber }) => blockNumber > head + 3),
  );
  proxy.fault = () => undefined;
  assert.ok(lagging > 0);
  await control.mine({ blocks: 40, interval: 0 });
  await showsTariff(station, 1);
});

test("an event in the middle of an outage is found at once afterwards, through ranges of ten blocks", async () => {
  const limited = BEHAVIOURS.alchemy((method, params) => node.request({ method, params }));
  proxy.fault = limited;
  await restart({ idlePollMs: 200 });
  const station = await net.station();
  await control.mine({ blocks: 50, interval: 0 });
  await net.network.app.catchUp();
  await control.mine({ blocks: 3, interval: 0 });
  let isDown = false;
  proxy.fault = (request) => {
    if (isDown) return "error";
    isDown = request.params?.[0]?.toBlock === "latest";
    return isDown ? { result: [] } : limited(request);
  };
  await eventually(() => isDown);
  await sendQuietly(station.owner, "setStationTariff", station.key, 1);
  await control.mine({ blocks: 30, interval: 0 });
  proxy.fault = limited;
  await showsTariff(station, 1);
});

test("an event that a reorganisation mines again is indexed again at once", async () => {
  await restart({ idlePollMs: 120 });
  const station = await net.station();
  const hash = await sendQuietly(station.owner, "setStationTariff", station.key, 1);
  await showsTariff(station, 1);
  const blockOf = async () => (await rows("events")).find((event) => event.transactionHash === hash)?.blockNumber;
  const [before, raw] = [
    await blockOf(),
    await node.request({ method: "eth_getRawTransactionByHash", params: [hash] }),
  ];
  await control.mine({ blocks: 3, interval: 0 });
  await net.network.app.catchUp();
  await control.request({ method: "anvil_reorg", params: [4, [[raw, 1]]] });
  await eventually(async () => (await blockOf()) === before + 1);
});

test("reconcile checks the solvency though the node has dropped the state of an idle server's last block", async () => {
  await restart({ idlePollMs: NEVER_MS });
  await fallsSilent();
  await control.mine({ blocks: 150, interval: 0 });
  const head = Number(await node.getBlockNumber());
  const pruned = { error: { code: -32000, message: "missing trie node" } };
  proxy.fault = ({ method, params }) => (method === "eth_call" && head - params[1] > 128 ? pruned : undefined);
  const { app, deployment } = net.network;
  assert.equal((await reconcile(app.services, deployment.startBlock, false)).solvent, true);
});
