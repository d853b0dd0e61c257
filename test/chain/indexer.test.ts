import assert from "node:assert/strict";
import { test } from "node:test";
import { createWalletClient, http } from "viem";
import { chargeCoinAbi as abi } from "../../backend/contract/abi.generated.ts";
import { getDeposit, getStation, request, signIn, startSession, topUpDeposit } from "../../backend/sdk/index.ts";
import { startApp } from "../../backend/server/app.ts";
import { DEV_CHAIN } from "../../backend/simulator/dev-chain.ts";
import { startFaultyNetwork } from "../support/faulty-chain.ts";
import { chg, eventually } from "../support/network.ts";

const { net, control, proxy, node, restart, rows, balanceOf, running, thenLost } = await startFaultyNetwork();
const catchUp = () => net.network.app.catchUp();
const noSending = ({ method }) => (method === "eth_sendRawTransaction" ? "error" : undefined);

async function sendAs(account, functionName, ...args) {
  await control.setBalance({ address: account.address, value: chg(1) });
  const wallet = createWalletClient({ account, chain: DEV_CHAIN, transport: http(net.network.rpcUrl) });
  const hash = await wallet.writeContract({ address: net.network.deployment.contract, abi, functionName, args });
  await eventually(() => node.getTransactionReceipt({ hash }).catch(() => undefined));
}

test("a station's change that leaves the chain leaves the view", async () => {
  const station = await net.station();
  const tariffId = async () => (await getStation(net.client, station.id)).tariff.id;
  await thenLost(async () => {
    await net.send(station.owner, "setStationTariff", station.key, 2);
    assert.equal(await tariffId(), 2);
  });
  await catchUp();
  assert.equal(await tariffId(), station.tariffId);
});

test("a start and a settlement that leave the chain are sent again, and take effect once", async () => {
  const [charger, driver] = [await net.charger(), await net.driver()];
  const paid = await thenLost(() => net.pay(charger, { driver }));
  await catchUp();
  await eventually(async () => (await balanceOf(driver)) === chg(900));
  // Otherwise the timer may see the next half hour pass before the index shows that the prepayment is back.
  await catchUp();

  const charge = await charger.begin(paid.start);
  await net.advance(1800);
  await thenLost(async () => {
    await charge.end(6000);
    await net.reaches(paid, "settled");
  });
  await catchUp();
  await net.reaches(paid, "settled");
  assert.deepEqual([await balanceOf(driver), charger.starts.length, charger.stops], [chg(994), 1, []]);
  const { solvent, earnings } = await net.admin("/solvency");
  assert.deepEqual([solvent, earnings], [true, `${chg(6)}`]);
});

test("a charge whose prepayment is gone for good is stopped, and billed to nobody", async () => {
  const [charger, driver, other] = [await net.charger(), await net.driver(), await net.driver(0)];
  const { paid, charge } = await thenLost(async () => {
    const paid = await net.pay(charger, { driver });
    const charge = await charger.begin(paid.start);
    proxy.fault = noSending;
    return { paid, charge };
  });
  await sendAs(driver, "transfer", other.address, chg(1000));
  proxy.fault = () => undefined;

  await eventually(() => charger.stops.length > 0);
  await net.advance(600);
  await charge.end(2000);
  const { energyWh, cost, cancelReason } = await net.reaches(paid, "unfunded");
  assert.deepEqual([energyWh, cost, cancelReason], [2000, "0", "Nothing was paid: the driver holds too little CHG."]);
  assert.equal((await net.admin("/solvency")).solvent, true);
});

test("a driver's own order that leaves the chain stops its charge, which settles if the order returns", async () => {
  const [charger, driver] = [await net.charger(), await net.driver()];
  const { key: stationId, tariffId } = charger.station;
  const terms = { stationId, connectorId: 1, tariffId, prepayment: chg(100) };
  const order = { driver: driver.address, ...terms, expiry: 0, deadline: 2 ** 32 - 1, nonce: 0n };
  const charge = await thenLost(async () => {
    await sendAs(driver, "startCharging", order, "0x");
    return charger.begin(await eventually(() => charger.starts[0]));
  });
  await catchUp();
  await net.advance(200);
  assert.deepEqual(charger.stops, []);
  await net.advance(101);
  await eventually(() => charger.stops.length > 0);
  await charge.end(1000);
  const [session] = (await net.admin(`/sessions?driver=${driver.address}`)).items;
  await eventually(async () =>
    (await rows("events")).some(({ name, args }) => name === "SettlementSkipped" && args.includes(session.key)),
  );

  // The contract counts time from the order's new block, so the first report is too long for it.
  await sendAs(driver, "startCharging", order, "0x");
  await net.reaches(session, "held");
  await net.advance(24 * 3600);
  await net.reaches(session, "settled");
  assert.deepEqual([await balanceOf(driver), charger.starts.length], [chg(999), 1]);
});

test("running charges and their cut-off go on while the chain is out of reach, even over a restart", async () => {
  const charger = await net.charger();
  const paid = await net.pay(charger, { prepayment: 5 });
  const charge = await charger.begin(paid.start);
  proxy.fault = () => "error";
  await restart({}, async () => {
    const stranger = { ...net.network.app.services, rpcUrl: proxy.url, oracle: paid.driver };
    await assert.rejects(startApp({ ...stranger, databaseUrl: `${net.directory}/chargecoin.sqlite` }), /HTTP request/);
  });
  await charger.reconnect();
  await net.advance(800);
  await charge.sample(4800);
  await net.advance(60);
  await eventually(() => charger.stops.length > 0);
  await charge.end(4950);
  await net.reaches(paid, "settling");
  proxy.fault = () => undefined;
  assert.equal((await net.reaches(paid, "settled")).cost, String(chg(4.95)));
});

test("a provider that serves ten blocks at a time is read to the end", async () => {
  const session = await running();
  proxy.fault = ({ method, params }) =>
    method === "eth_getLogs" && params[0].toBlock - params[0].fromBlock >= 10
      ? { error: { code: -32602, message: "the block range is too wide" } }
      : undefined;
  await session.charger.close();
  await restart({}, () => control.mine({ blocks: 200 }));
  await session.charger.connect();
  await session.end();
  await net.reaches(session, "settled");
});

test("a driver's own order is found when the node that serves the logs lags behind the others", async () => {
  const [charger, driver] = [await net.charger(), await net.driver()];
  const { key: stationId, tariffId } = charger.station;
  const terms = { stationId, connectorId: 1, tariffId, prepayment: chg(100) };
  const order = { driver: driver.address, ...terms, expiry: 0, deadline: 2 ** 32 - 1, nonce: 0n };
  await catchUp();
  const lagging = ({ method, params }) => {
    if (method !== "eth_getLogs") return undefined;
    return params[0].blockHash ? { error: { code: -32000, message: "unknown block" } } : { result: [] };
  };
  proxy.fault = lagging;
  await sendAs(driver, "startCharging", order, "0x");
  await control.mine({ blocks: 3 });
  await catchUp();
  assert.deepEqual(charger.starts, []);

  proxy.fault = (request) => (request.params?.[0]?.blockHash ? undefined : lagging(request));
  await catchUp();
  assert.equal((await net.admin(`/sessions?driver=${driver.address}`)).items.length, 1);
  await eventually(() => charger.starts.length === 1);
});

test("a prepayment that is mined and not yet indexed counts once against the wallet", async () => {
  const [charger, driver] = [await net.charger(), await net.driver(100)];
  const order = (connectorId, amount) =>
    startSession(net.client, driver, { stationId: charger.id, connectorId, prepayment: chg(amount) });
  proxy.fault = ({ method }) => (method === "eth_getLogs" ? "error" : undefined);
  await order(1, 60);
  await eventually(async () => (await balanceOf(driver)) === chg(40));
  await assert.rejects(order(2, 41), /the wallet has 40,/);
  const second = await order(2, 40);
  proxy.fault = () => undefined;
  await net.reaches(second, "starting");
});

test("a relayed request is done only once its effect can be read", async () => {
  const driver = await net.driver();
  const client = await signIn(net.client, driver);
  proxy.fault = ({ method }) => (method === "eth_getLogs" ? "error" : undefined);
  const toppedUp = topUpDeposit(client, driver, { amount: chg(5), sessionCap: chg(1), dailyCap: chg(2) });
  const { id } = await eventually(async () =>
    (await rows("outbox")).find(({ kind, status }) => kind === "topUp" && status === "done"),
  );
  assert.equal((await request(client, "GET", `/api/customer/relays/${id}`)).status, "sent");
  proxy.fault = () => undefined;
  await toppedUp;
  assert.equal((await getDeposit(client)).dailyCap, `${chg(2)}`);
});

test("a start waits for its confirmations, and is sent again if it is lost before them", async () => {
  const [charger, driver] = [await net.charger(), await net.driver()];
  await restart({ confirmations: 3 });
  await charger.reconnect();
  const isMined = async () => (await rows("transactions")).some(({ status }) => status === "mined");
  await thenLost(async () => {
    await startSession(net.client, driver, { stationId: charger.id, connectorId: 1, prepayment: chg(10) });
    await eventually(isMined);
    await control.mine({ blocks: 2 });
    await catchUp();
  });
  assert.deepEqual([await balanceOf(driver), charger.starts], [chg(1000), []]);

  await control.mine({ blocks: 1 });
  await eventually(async () => (await balanceOf(driver)) === chg(990));
  await control.mine({ blocks: 3 });
  await eventually(() => charger.starts.length === 1);
});

test("what a reorganisation took is sent again before anything newer, even if the indexer is slow to see it", async () => {
  await restart({ confirmations: 0 });
  const [charger, driver] = [await net.charger(), await net.driver()];
  const { paid, charge } = await thenLost(async () => {
    const paid = await net.pay(charger, { driver });
    await eventually(async () => (await rows("transactions")).every(({ status }) => status === "indexed"));
    proxy.fault = ({ method }) => (method === "eth_blockNumber" ? "error" : undefined);
    await catchUp();
    return { paid, charge: await charger.begin(paid.start) };
  });
  await charge.end(100);
  await net.network.app.services.loops.relayer.run();
  proxy.fault = () => undefined;

  await net.reaches(paid, "settled");
  const events = (await rows("events")).filter(({ args }) => args.includes(paid.key)).map(({ name }) => name);
  assert.deepEqual(events, ["SessionStarted", "SessionSettled"]);
});
