import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { createWalletClient, http } from "viem";
import { chargeCoinAbi as abi } from "../../backend/contract/abi.generated.ts";
import { getStation, request } from "../../backend/sdk/index.ts";
import { DEV_CHAIN } from "../../backend/simulator/dev-chain.ts";
import { startFaultyNetwork } from "../support/faulty-chain.ts";
import { chg, eventually } from "../support/network.ts";

const { net, control, proxy, restart } = await startFaultyNetwork();
const NEVER_MS = 3_600_000;

/** Unlike `net.send`, it does not make the server read the chain. */
async function sendQuietly(account, functionName, ...args) {
  await control.setBalance({ address: account.address, value: chg(1) });
  const wallet = createWalletClient({ account, chain: DEV_CHAIN, transport: http(net.network.rpcUrl) });
  await wallet.writeContract({ address: net.network.deployment.contract, abi, functionName, args });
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
