import assert from "node:assert/strict";
import { test } from "node:test";
import { request, signIn } from "../../backend/sdk/index.ts";
import { chg, startNetwork } from "../support/network.ts";

const net = await startNetwork();
const charger = await net.charger({ tariff: { startFee: chg(1), perKwh: chg(2), perMinute: chg(0.1) } });
const readings = async (client, { id }) =>
  (await request(client, "GET", `/api/customer/sessions/${id}/readings`)).items;

test("readings rise to the settled bill, and are for the driver, the owner and the operator alone", async () => {
  const session = await net.pay(charger);
  assert.deepEqual(await readings(session.bearer, session), []);
  const charge = await charger.begin(session.start, 5000);
  await net.advance(600);
  await charge.sample(7000);
  await net.advance(600);
  await charge.end(8000);
  const { cost } = await net.reaches(session, "settled");

  const items = await readings(session.bearer, session);
  assert.deepEqual(
    items.map(({ energyWh }) => energyWh),
    [0, 2000, 3000],
  );
  assert.deepEqual([items[0].cost, items[2].cost], ["0", cost]);
  const minutes = (Date.parse(items[1].at) - Date.parse(items[0].at)) / 60_000;
  assert.equal(items[1].powerW, Math.round((2000 * 60) / minutes));
  assert.equal(BigInt(items[1].cost), chg(5) + (BigInt(Math.floor(minutes * 60)) * chg(0.1)) / 60n);

  for (const account of [session.driver, charger.station.owner])
    assert.deepEqual(await readings(await signIn(net.client, account), session), items);
  assert.deepEqual(await readings(net.operator, session), items);
  await assert.rejects(readings(net.client, session), { status: 401 });
  await assert.rejects(readings(await signIn(net.client, await net.driver(0)), session), { status: 403 });
});

test("a long session is thinned, keeps both ends, and never shows more than its prepayment", async () => {
  const session = await net.pay(charger, { connectorId: 2, prepayment: 5 });
  const charge = await charger.begin(session.start);
  const startMs = net.network.clock.nowMs();
  await net.advance(3100);
  const meterValue = Array.from({ length: 300 }, (_, index) => ({
    timestamp: new Date(startMs + (index + 1) * 10_000).toISOString(),
    sampledValue: [{ value: String((index + 1) * 30) }],
  }));
  await charger.call("MeterValues", { connectorId: 2, transactionId: charge.transactionId, meterValue });

  const items = await readings(session.bearer, session);
  assert.equal(items.length, 120);
  assert.deepEqual([items[0].energyWh, items[119].energyWh, items[119].cost], [0, 9000, String(chg(5))]);
});

test("the fall of a register is shown, however the readings are thinned, and is not billed", async () => {
  const other = await net.charger({ tariff: { perKwh: chg(1) } });
  const session = await net.pay(other);
  const charge = await other.begin(session.start, 50_000);
  const startMs = net.network.clock.nowMs();
  await net.advance(3100);
  const meterValue = Array.from({ length: 300 }, (_, index) => ({
    timestamp: new Date(startMs + (index + 1) * 10_000).toISOString(),
    sampledValue: [{ value: String(index < 101 ? 50_000 + (index + 1) * 10 : index * 10) }],
  }));
  await other.call("MeterValues", { connectorId: 1, transactionId: charge.transactionId, meterValue });

  const items = await readings(session.bearer, session);
  const fall = items.findIndex(({ registerWh }) => registerWh < 50_000);
  assert.deepEqual(
    items.slice(fall - 1, fall + 1).map(({ registerWh, energyWh }) => [registerWh, energyWh]),
    [
      [51_010, 1010],
      [1010, 1010],
    ],
  );
  assert.ok(items.length <= 120);
});
