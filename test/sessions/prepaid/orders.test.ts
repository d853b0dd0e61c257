import assert from "node:assert/strict";
import { test } from "node:test";
import { getStation, request, startSession } from "../../../backend/sdk/index.ts";
import { chg, eventually, startNetwork } from "../../support/network.ts";

const net = await startNetwork();
const { client, address: oracle } = net.network.app.services;
const submit = (signed) => request(net.client, "POST", "/api/customer/sessions", signed);

async function sign(driver, charger, wanted = {}, signer = driver) {
  const body = { driver: driver.address, stationId: charger.id, connectorId: 1, prepayment: chg(100), ...wanted };
  const { typedData } = await request(net.client, "POST", "/api/customer/quotes", body);
  return { message: typedData.message, signature: await signer.signTypedData(typedData) };
}

async function refusedForFree(driver, attempt, expected) {
  const state = async () => [
    await client.getTransactionCount({ address: oracle, blockTag: "pending" }),
    await net.balanceOf(driver),
  ];
  const before = await state();
  await assert.rejects(attempt(), expected);
  await net.network.app.services.loops.relayer.run();
  assert.deepEqual(await state(), before);
}

const OBSTACLES = {
  stationOffline: async (charger) => {
    await charger.close();
    await eventually(async () => !(await getStation(net.client, charger.id)).online);
  },
  connectorBusy: (charger) => charger.status(1, "Charging"),
  connectorOutOfService: (charger) => charger.status(0, "Unavailable"),
  insufficientFunds: async (_charger, driver) => net.send(driver, "transfer", oracle, chg(901)),
  stationUnavailable: ({ station }) => net.send(station.owner, "setStationActive", station.key, false),
};

for (const [code, arise] of Object.entries(OBSTACLES)) {
  test(`${code} refuses a quote, and an order signed before it arose, at no cost`, async () => {
    const [charger, driver] = [await net.charger(), await net.driver()];
    const signed = await sign(driver, charger);
    await arise(charger, driver);
    await refusedForFree(driver, () => sign(driver, charger), { code, status: 409 });
    await refusedForFree(driver, () => submit(signed), { code, status: 409 });
  });
}

test("what the order itself gets wrong is refused with its cause, at no cost", async () => {
  const [charger, driver] = [await net.charger({ tariff: { startFee: chg(2) } }), await net.driver()];
  const refused = (attempt, code) => refusedForFree(driver, attempt, { code });
  const signed = await sign(driver, charger);

  await refused(() => sign(driver, charger, { connectorId: 3 }), "unknownConnector");
  await refused(() => sign(driver, charger, { connectorId: 0 }), "unknownConnector");
  await refused(() => sign(driver, { id: "NOWHERE" }), "unknownStation");
  await refused(() => sign(driver, charger, { prepayment: chg(2) }), "prepaymentTooSmall");
  await refused(() => sign(driver, charger, { prepayment: 1.5 }), "invalidRequest");
  await refused(async () => submit(await sign(driver, charger, {}, await net.driver(0))), "badSignature");
  await refused(() => submit({ ...signed, message: { ...signed.message, prepayment: `${chg(101)}` } }), "badSignature");
  await refused(() => submit({ ...signed, signature: "0x" }), "badSignature");

  const cancelled = await sign(driver, charger);
  await net.send(driver, "cancelNonce", BigInt(cancelled.message.nonce));
  await refused(() => submit(cancelled), "nonceUsed");
  await net.send(charger.station.owner, "setStationTariff", charger.station.key, 1);
  await refused(() => submit(signed), "tariffChanged");
  await net.advance(601);
  await refused(() => submit(signed), "deadlinePassed");
});

test("a paused contract is named as the cause", async () => {
  const [charger, driver] = [await net.charger(), await net.driver()];
  await net.send("contractOwner", "pause");
  await refusedForFree(driver, async () => submit(await sign(driver, charger)), /the contract is paused/);
  await net.send("contractOwner", "unpause");
});

const outcomes = async (orders) =>
  (await Promise.allSettled(orders.map(submit))).map(({ reason }) => reason?.code ?? "ok").sort();

test("an order that is submitted many times at once pays once, and yields one token", async () => {
  const [charger, driver] = [await net.charger(), await net.driver()];
  const signed = await sign(driver, charger);
  assert.deepEqual(await outcomes([signed, signed, signed]), ["nonceUsed", "nonceUsed", "ok"]);
  await eventually(() => charger.starts[0]);
  assert.equal(await net.balanceOf(driver), chg(900));
});

test("of two drivers at one connector one gets it, and one balance does not pay for two orders", async () => {
  const charger = await net.charger();
  const rivals = [await sign(await net.driver(), charger), await sign(await net.driver(), charger)];
  assert.deepEqual(await outcomes(rivals), ["connectorBusy", "ok"]);

  const [other, driver] = [await net.charger(), await net.driver(150)];
  const both = [await sign(driver, other), await sign(driver, other, { connectorId: 2 })];
  assert.deepEqual(await outcomes(both), ["insufficientFunds", "ok"]);
});

test("one driver can hold two quotes, and run both", async () => {
  const [charger, driver] = [await net.charger(), await net.driver()];
  assert.deepEqual(await outcomes([await sign(driver, charger), await sign(driver, charger, { connectorId: 2 })]), [
    "ok",
    "ok",
  ]);
  await eventually(() => charger.starts.length === 2);
  assert.equal(await net.balanceOf(driver), chg(800));
});

test("the SDK signs nothing when the price is not the one that the driver saw", async () => {
  const charger = await net.charger();
  const signer = { ...(await net.driver()), signTypedData: () => assert.fail("it was signed") };
  const wanted = { stationId: charger.id, connectorId: 1, prepayment: chg(5), tariffId: 1 };
  await assert.rejects(startSession(net.client, signer, wanted), { code: "tariffChanged" });
});
