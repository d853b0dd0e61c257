import assert from "node:assert/strict";
import { test } from "node:test";
import { stationKey } from "../../../backend/contract/ids.ts";
import {
  claim,
  getAccount,
  getSession,
  request,
  signIn,
  stopSession,
  watchSession,
} from "../../../backend/sdk/index.ts";
import { VERSIONS } from "../../support/central-system.ts";
import { chg, eventually, startNetwork } from "../../support/network.ts";

const net = await startNetwork();

for (const version of VERSIONS) {
  test(`a driver with no ETH pays a strict OCPP ${version} charger, and both sides claim`, async () => {
    const charger = await net.charger({ version, tariff: { startFee: chg(1), perKwh: chg(0.5) } });
    const paid = await net.pay(charger, { prepayment: 40 });
    assert.equal(await net.balanceOf(paid.driver), chg(960));

    const charge = await charger.begin(paid.start, 12_000);
    assert.equal(charge.verdict, "Accepted");
    await net.advance(1800);
    const sampled = await charge.sample(17_000);
    const running = await getSession(paid.bearer, paid.id);
    assert.deepEqual([running.status, running.energyWh, running.cost], ["charging", 5000, String(chg(3.5))]);

    await stopSession(paid.bearer, paid.id);
    assert.equal(await eventually(() => charger.stops[0]), charge.transactionId);
    await net.advance(600);
    const ended = await charge.end(20_000);
    if (version !== "1.6") assert.deepEqual([sampled.totalCost, ended.totalCost], [3.5, 5]);
    if (version === "2.1") assert.equal(charge.reply.transactionLimit.maxEnergy, 78_000);

    const { status, energyWh, cost, refund, stopReason } = (
      await Array.fromAsync(watchSession(paid.bearer, paid.id))
    ).at(-1);
    assert.deepEqual(
      [status, energyWh, cost, refund, stopReason],
      ["settled", 8000, `${chg(5)}`, `${chg(35)}`, "driver"],
    );

    const { owner } = charger.station;
    const owed = { balance: "0", earnings: `${chg(5)}`, rewards: `${chg(0.15)}` };
    const { balance, earnings, rewards } = await getAccount(net.client, owner.address);
    assert.deepEqual({ balance, earnings, rewards }, owed);
    await claim(await signIn(net.client, owner));
    await claim(await signIn(net.client, paid.driver));
    assert.deepEqual([await net.balanceOf(owner), await net.balanceOf(paid.driver)], [chg(5.15), chg(995.1)]);
    assert.equal(await net.network.app.services.client.getBalance(paid.driver), 0n);
    await assert.rejects(claim(await signIn(net.client, owner)), { code: "nothingToClaim" });
  });
}

async function callDirectly(station, more = {}) {
  const driver = await net.driver();
  const deadline = Math.floor(net.network.clock.nowMs() / 1000) + 600;
  const order = { stationId: stationKey(station.id), connectorId: 2, tariffId: station.tariffId, prepayment: chg(30) };
  await net.send(
    driver,
    "startCharging",
    { ...order, driver: driver.address, expiry: 0, deadline, nonce: 0n, ...more },
    "0x",
  );
  const client = await signIn(net.client, driver);
  const { items } = await request(client, "GET", "/api/customer/sessions");
  return { driver, client, id: items[0].id };
}

test("a driver who calls the contract directly is served alike, and can stop after signing in", async () => {
  const charger = await net.charger();
  const direct = await callDirectly(charger.station);
  const start = await eventually(() => charger.starts[0]);
  assert.equal(start.connectorId, 2);
  const charge = await charger.begin(start);
  await net.advance(900);
  await stopSession(direct.client, direct.id);
  await eventually(() => charger.stops[0]);
  await charge.end(2500);
  await net.reaches(direct, "settled");
  assert.equal(await net.balanceOf(direct.driver), chg(997.5));
});

test("a direct order that cannot start is refunded, with its cause", async () => {
  const charger = await net.charger();
  await charger.status(1, "Faulted");
  const unconnected = { id: "NEVER-SET-UP", owner: charger.station.owner.address, ratedPowerW: 11_000, tariffId: 1 };
  await net.network.chain.admit(net.network.deployment.contract, unconnected);
  const soon = Math.floor(net.network.clock.nowMs() / 1000) + 900;

  for (const [station, more, cause] of [
    [charger.station, { connectorId: 9 }, /no connector 9/],
    [charger.station, { connectorId: 1 }, /out of service/],
    [charger.station, { expiry: soon }, /expires within an hour/],
    [unconnected, {}, /not connected/],
  ]) {
    const direct = await callDirectly(station, more);
    assert.match((await net.reaches(direct, "cancelled")).cancelReason, cause);
    assert.equal(await net.balanceOf(direct.driver), chg(1000));
  }
  assert.deepEqual(charger.starts, []);
});

test("a charger that refuses means a full refund, start fee and all", async () => {
  const charger = await net.charger({ tariff: { startFee: chg(2) } });
  charger.startAnswer = "Rejected";
  const paid = await net.pay(charger);
  const session = await net.reaches(paid, "cancelled");
  assert.deepEqual([session.cancelReason, session.refund], ["The charger refused to start.", `${chg(100)}`]);
  assert.equal(await net.balanceOf(paid.driver), chg(1000));
});

test("a charger that has not started in five minutes means a full refund, and a later start is refused", async () => {
  const charger = await net.charger();
  const paid = await net.pay(charger);
  await net.advance(200);
  assert.equal((await getSession(paid.bearer, paid.id)).status, "starting");
  await net.advance(100);
  await net.reaches(paid, "cancelled");
  assert.equal((await charger.begin(paid.start)).verdict, "Invalid");
  assert.equal(await net.balanceOf(paid.driver), chg(1000));
});

test("a tariff by the minute stops a silent charger in time, and again until it obeys", async () => {
  const charger = await net.charger({ tariff: { perMinute: chg(3) } });
  const paid = await net.pay(charger, { prepayment: 30 });
  const charge = await charger.begin(paid.start);
  await net.advance(500);
  assert.equal((await getSession(paid.bearer, paid.id)).stopReason, null);
  await net.advance(85);
  await eventually(() => charger.stops.length === 1);
  await net.advance(75);
  await eventually(() => charger.stops.length === 2);
  await charge.end(1000);

  const { cost, refund, shortfall, stopReason, chargingSeconds } = await net.reaches(paid, "settled");
  assert.deepEqual([cost, refund, stopReason], [`${chg(30)}`, "0", "budget"]);
  assert.equal(BigInt(shortfall), (BigInt(chargingSeconds) * chg(3)) / 60n - chg(30));
});

test("a stop that is asked while the charger is offline reaches it when it returns", async () => {
  const charger = await net.charger({ version: "2.0.1" });
  const paid = await net.pay(charger);
  const charge = await charger.begin(paid.start);
  await charger.close();
  await stopSession(paid.bearer, paid.id);
  await charger.reconnect();
  assert.equal(await eventually(() => charger.stops[0]), charge.transactionId);
});

test("a session keeps the tariff that it started with", async () => {
  const charger = await net.charger();
  const paid = await net.pay(charger);
  const charge = await charger.begin(paid.start);
  await net.send(charger.station.owner, "setStationTariff", charger.station.key, 1);
  await net.advance(3600);
  await charge.end(4000);
  assert.equal((await net.reaches(paid, "settled")).cost, `${chg(4)}`);
});

test("the contract's events account for its whole balance", async () => {
  const { solvent, balance, prepayments } = await net.admin("/solvency");
  assert.deepEqual([solvent, prepayments], [true, `${chg(100)}`]);
  assert.equal(BigInt(balance), await net.read("balanceOf", net.network.deployment.contract));
});
