import assert from "node:assert/strict";
import { test } from "node:test";
import { zeroHash } from "viem";
import { NO_USAGE } from "../../../backend/domain/pricing/tariff.ts";
import * as sdk from "../../../backend/sdk/index.ts";
import { startFaultyNetwork } from "../../support/faulty-chain.ts";
import { chg, eventually } from "../../support/network.ts";

const { net, proxy, oracle, rows, running, thenLost } = await startFaultyNetwork({
  minRelayedClaim: chg(1),
  relayer: { patienceMs: 500 },
});
const CAPS = { sessionCap: chg(30), dailyCap: chg(80) };
const nowSeconds = () => Math.floor(net.network.clock.nowMs() / 1000);

async function depositor() {
  const driver = await net.driver();
  const client = await sdk.signIn(net.client, driver);
  await sdk.topUpDeposit(client, driver, { amount: chg(100), ...CAPS });
  return { driver, client };
}

/** An order that its driver sends straight to the contract. */
function ownOrder(driver, { key, tariffId }, more) {
  const terms = { stationId: key, connectorId: 1, tariffId, prepayment: chg(10), expiry: 0, nonce: 0n };
  return { order: { driver: driver.address, ...terms, deadline: nowSeconds() + 600, ...more }, signature: "0x" };
}

test("a prepayment of next to nothing does not buy the minute before the first reading", async () => {
  const charger = await net.charger({ ratedPowerW: 350_000 });
  const paid = await net.pay(charger, { prepayment: 0.000001 });
  await charger.begin(paid.start);
  assert.equal((await net.admin(`/sessions/${paid.id}`)).stopReason, "budget");
});

test("a wallet with next to nothing cannot have the oracle pay gas for its deposit", async () => {
  const pauper = await net.driver(0);
  const client = await sdk.signIn(net.client, pauper);
  await assert.rejects(sdk.topUpDeposit(client, pauper, { amount: 0n, ...CAPS }), { code: "depositTooSmall" });

  const { driver, client: own } = await depositor();
  const { typedData } = await sdk.request(own, "POST", "/api/customer/deposit/quotes", { action: "topUp", amount: 0n });
  const message = { ...typedData.message, driver: pauper.address };
  const change = { action: "topUp", message, signature: await pauper.signTypedData({ ...typedData, message }) };
  await assert.rejects(sdk.request(net.client, "POST", "/api/customer/deposit/changes", change), {
    code: "depositTooSmall",
  });

  await sdk.withdrawDeposit(own, driver, { amount: chg(100) - 2n });
  await assert.rejects(sdk.withdrawDeposit(own, driver, { amount: 1n }), { code: "depositTooSmall" });
  await sdk.withdrawDeposit(own, driver, { amount: 2n });
  assert.equal(await net.balanceOf(driver), chg(1000));
});

test("an order that will be refunded does not keep the next from its outlet", async () => {
  const [charger, driver] = [await net.charger(), await net.driver()];
  const hopeless = ownOrder(driver, charger.station, { expiry: nowSeconds() + 1800 });
  await net.send(driver, "startChargingBatch", [hopeless, ownOrder(driver, charger.station, { nonce: 1n })]);
  const { items } = await net.admin(`/sessions?stationId=${charger.id}&order=asc`);
  assert.deepEqual(
    items.map(({ cancelReason }) => cancelReason),
    ["The order expires within an hour.", null],
  );
});

for (const [version, openingWh] of [
  ["1.6", 5000],
  ["1.6", 0],
  ["2.0.1", 5000],
  ["2.0.1", 0],
]) {
  test(`a card's charge from ${openingWh} Wh, sent again by an OCPP ${version} charger with a wrong clock, is billed once`, async (t) => {
    const [charger, { client }] = [await net.charger({ version }), await depositor()];
    const { token } = await sdk.linkCard(client, {
      token: `04AB${version.replaceAll(".", "")}${openingWh}`,
      name: "Key ring",
    });
    const sessions = async () => (await sdk.request(client, "GET", "/api/customer/sessions")).items;
    t.mock.method(net, "now", () => new Date(net.network.clock.nowMs() - 7200_000).toISOString());
    const said = t.mock.method(charger, "call");
    const charge = await charger.begin({ token }, openingWh);
    await net.advance(1800);
    await charge.end(openingWh + 4000);
    await net.reaches((await sessions())[0], "settled");

    for (const call of said.mock.calls) await charger.call(...call.arguments);
    assert.deepEqual(
      (await sessions()).map(({ cost }) => cost),
      [`${chg(4)}`],
    );
  });
}

test("a transaction that no node will take is made anew, and holds up nothing", async () => {
  const session = await running();
  let unfit;
  proxy.fault = ({ method, params }) => {
    if (method === "eth_estimateGas" && !unfit) return { result: "0xf4240" };
    if (method !== "eth_sendRawTransaction") return undefined;
    unfit ??= params[0];
    return params[0] === unfit ? { error: { code: -32000, message: "intrinsic gas too low" } } : undefined;
  };
  await session.end();
  await net.reaches(session, "settled");
  assert.equal(await net.balanceOf(session.driver), session.left);
  assert.ok(!(await rows("transactions")).some(({ kind }) => kind === "filler"));
});

test("logs that a lagging node left out are read again", async () => {
  const session = await running();
  let hasLagged = false;
  proxy.fault = ({ method, params }) => {
    if (method !== "eth_getLogs" || hasLagged) return undefined;
    // This node does not even refuse the hash of a block that it lacks.
    hasLagged = "blockHash" in params[0];
    return { result: [] };
  };
  await session.end();
  await net.reaches(session, "settled");
  assert.ok(hasLagged);
  assert.equal((await net.admin("/solvency")).solvent, true);
});

test("an expired order is reclaimed once, after all work that has a deadline", async () => {
  const [charger, driver] = [await net.charger(), await net.driver()];
  proxy.fault = ({ method }) => (method === "eth_estimateGas" ? "error" : undefined);
  await net.send(driver, "startChargingBatch", [ownOrder(driver, charger.station, { expiry: nowSeconds() + 600 })]);
  const [session] = (await net.admin(`/sessions?stationId=${charger.id}`)).items;
  for (let turn = 0; turn < 3; turn++) await net.advance(660);
  const reclaims = (await rows("outbox")).filter(
    ({ kind, sessionId }) => kind === "reclaim" && sessionId === session.id,
  );
  assert.deepEqual(
    reclaims.map(({ urgentAtMs }) => urgentAtMs > (nowSeconds() + 72 * 3600) * 1000),
    [true],
  );
  proxy.fault = () => undefined;
  await net.reaches(session, "expired");
  assert.equal(await net.balanceOf(driver), chg(1000));
});

test("a settlement that only the chain knew of, and has lost, does not reserve its deposit for good", async () => {
  const [station, { driver, client }] = [await net.station(), await depositor()];
  await eventually(async () => (await rows("outbox")).every(({ status }) => status === "done" || status === "failed"));
  await net.advance(600);
  const usage = { ...NO_USAGE, energyWh: 1000 };
  const report = { driver: driver.address, number: 1n, stationId: station.key, usage, evidenceHash: zeroHash };
  await thenLost(() => net.send(oracle, "settleDepositBatch", [{ ...report, startedAt: nowSeconds() - 300 }]));
  await eventually(async () => (await sdk.getDeposit(client)).reserved === `${chg(1)}`);
  await net.advance(73 * 3600);
  assert.equal((await sdk.getDeposit(client)).reserved, "0");
});

test("the time in which an OCPP 1.6 connector is faulted is free", async () => {
  const charger = await net.charger({ tariff: { perMinute: chg(1) } });
  const paid = await net.pay(charger);
  const charge = await charger.begin(paid.start);
  await net.advance(600);
  await charger.status(1, "Faulted");
  await net.advance(3000);
  await charge.end(2000);
  const { chargingSeconds, idleSeconds } = await net.reaches(paid, "settled");
  assert.ok(chargingSeconds >= 600 && chargingSeconds + idleSeconds < 1200, `${chargingSeconds} s`);
});
