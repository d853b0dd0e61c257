import assert from "node:assert/strict";
import { test } from "node:test";
import { cardHolder } from "../../support/card-holder.ts";
import { chg, eventually, startNetwork } from "../../support/network.ts";

const net = await startNetwork();
const orphansOf = async ({ id }) => (await net.admin("/orphans")).items.filter(({ stationId }) => stationId === id);
const unfundedOf = async ({ id }) => (await net.admin(`/sessions?status=unfunded&stationId=${id}`)).items;
const stop = (charger, transactionId, meterStop) =>
  charger.call("StopTransaction", { transactionId, meterStop, timestamp: net.now() });

async function twoCharges(registers) {
  const charger = await net.charger();
  const paid = [await net.pay(charger), await net.pay(charger, { connectorId: 2 })];
  const charges = [await charger.begin(paid[0].start, registers[0]), await charger.begin(paid[1].start, registers[1])];
  await net.advance(1800);
  return { charger, paid, charges };
}

test("a stop with no usable id ends the one session that it fits", async () => {
  const { charger, paid } = await twoCharges([1000, 700_000]);
  await stop(charger, 0, 704_000);
  assert.equal((await net.reaches(paid[1], "settled")).energyWh, 4000);
  await net.reaches(paid[0], "charging");
});

test("a stop that fits two sessions is an orphan, listed once however often it comes", async () => {
  const { charger, paid } = await twoCharges([1000, 1500]);
  const twin = { transactionId: -1, meterStop: 3000, timestamp: net.now() };
  await charger.call("StopTransaction", twin);
  await charger.call("StopTransaction", twin);
  assert.deepEqual(
    (await orphansOf(charger)).map(({ registerWh }) => registerWh),
    ["3000"],
  );
  for (const session of paid) await net.reaches(session, "charging");
});

test("one station can neither use another's token nor end its transaction", async () => {
  const [charger, other] = [await net.charger(), await net.charger()];
  const paid = await net.pay(charger);
  assert.equal((await other.call("Authorize", { idTag: paid.start.token })).idTagInfo.status, "Invalid");
  assert.equal((await charger.call("Authorize", { idTag: paid.start.token })).idTagInfo.status, "Accepted");
  const charge = await charger.begin(paid.start);
  await net.advance(600);
  await stop(other, charge.transactionId, 2000);
  assert.equal((await orphansOf(other)).length, 1);
  await net.reaches(paid, "charging");
});

test("a start that is stamped anew when it is sent again keeps its transaction id", async () => {
  const charger = await net.charger();
  const paid = await net.pay(charger);
  const first = await charger.begin(paid.start, 900);
  await net.advance(45);
  const again = await charger.begin(paid.start, 900);
  assert.deepEqual([again.transactionId, again.verdict], [first.transactionId, "Accepted"]);
});

test("a token pays for one transaction only", async () => {
  const charger = await net.charger();
  const paid = await net.pay(charger);
  const charge = await charger.begin(paid.start);
  assert.equal((await charger.begin({ ...paid.start, connectorId: 2 }, 5000)).verdict, "Invalid");
  await net.advance(600);
  await charge.end(1000);
  assert.equal((await charger.begin(paid.start, 1000)).verdict, "Invalid");
  assert.equal((await net.reaches(paid, "settled")).cost, `${chg(1)}`);
});

test("a charger that gives each transaction the same id, and each stop the same words, bills each driver", async () => {
  const charger = await net.charger({ version: "2.0.1" });
  const unset = "1970-01-01T00:00:00Z";
  for (let round = 0; round < 2; round++) {
    charger.transactions = 0;
    const paid = await net.pay(charger);
    const charge = await charger.begin(paid.start);
    await net.advance(900);
    await charge.end(2000, { timestamp: unset, meterValue: [{ timestamp: unset, sampledValue: [{ value: 2000 }] }] });
    assert.equal((await net.reaches(paid, "settled")).energyWh, 2000);
  }
});

for (const version of ["1.6", "2.0.1"]) {
  test(`energy that nobody authorised over OCPP ${version} is recorded, and debited to nobody`, async () => {
    const charger = await net.charger({ version });
    const charge = await charger.begin({ token: "04AABBCCDD" }, 100);
    assert.equal(charge.verdict, "Invalid");
    await net.advance(900);
    await charge.end(2600);
    const [{ energyWh, driver, cost, endedAt }, ...others] = await unfundedOf(charger);
    assert.deepEqual([energyWh, driver, cost, endedAt !== null, others], [2500, null, "0", true, []]);
  });
}

test("a cable that was plugged in long before the payment is billed from the payment", async () => {
  const charger = await net.charger({ version: "2.0.1", tariff: { perMinute: chg(1) } });
  const charge = await charger.begin({}, 300);
  await charger.status(1, "Occupied");
  await net.advance(3600);
  const paid = await net.pay(charger);
  const transactionInfo = { transactionId: charge.transactionId, remoteStartId: paid.start.remoteStartId };
  const beganMs = net.network.clock.nowMs();
  await charge.sample(300, {
    transactionInfo,
    triggerReason: "RemoteStart",
    timestamp: new Date(beganMs).toISOString(),
  });
  await net.advance(600);
  await charge.end(1300, { timestamp: new Date(beganMs + 600_000).toISOString() });
  const { energyWh, cost } = await net.reaches(paid, "settled");
  assert.deepEqual([energyWh, cost, await unfundedOf(charger)], [1000, `${chg(10)}`, []]);
});

test("a message that cannot be judged is stored and acknowledged all the same, and judged later", async () => {
  const charger = await net.charger();
  const paid = await net.pay(charger);
  const charge = await charger.begin(paid.start);
  const { store } = net.network.app.services;
  const renumber = (from, id) =>
    store.write(({ db }) => db.updateTable("tariffs").set({ id }).where("id", "=", from).execute());
  await net.advance(600);

  await renumber(charger.station.tariffId, -1);
  await charge.end(1500);
  assert.ok(net.logs.some(({ msg }) => msg.includes("stored but not judged")));
  await renumber(-1, charger.station.tariffId);
  await net.advance(31);
  assert.equal((await net.reaches(paid, "settled")).energyWh, 1500);
});

test("a stop that is in whole kWh does not end the neighbour that it fits as Wh", async () => {
  const { charger, paid, charges } = await twoCharges([0, 0]);
  const meterValue = [{ timestamp: net.now(), sampledValue: [{ value: "3.4", unit: "kWh" }] }];
  await charger.call("MeterValues", { connectorId: 1, transactionId: charges[0].transactionId, meterValue });
  await stop(charger, -1, 3);
  assert.equal((await orphansOf(charger)).length, 1);
  await net.reaches(paid[1], "charging");
});

test("a charge that runs on after a stop which only fitted it is shown as unfunded", async () => {
  const charger = await net.charger();
  const paid = await net.pay(charger);
  const charge = await charger.begin(paid.start);
  await net.advance(600);
  await stop(charger, -1, 1000);
  await net.reaches(paid, "settled");
  await net.advance(600);
  await charge.sample(1000);
  assert.equal((await unfundedOf(charger)).length, 0);
  await charge.sample(3000);
  assert.equal((await unfundedOf(charger)).length, 1);
});

test("in OCPP 2.x the repeated end of an empty transaction does not end another", async () => {
  const charger = await net.charger({ version: "2.0.1" });
  const paid = await net.pay(charger);
  await charger.begin(paid.start, 5000);
  const empty = await charger.begin({ connectorId: 2 }, 5000);
  await empty.end(5000);
  await net.advance(600);
  await empty.end(5000);
  await net.reaches(paid, "charging");
});

test("an unfunded neighbour has no more room for a stop's register than its own time allows", async () => {
  const charger = await net.charger();
  const paid = await net.pay(charger);
  await charger.begin(paid.start, 700_000);
  await charger.begin({ token: "NOBODY", connectorId: 2 }, 1000);
  await net.advance(1800);
  await stop(charger, -1, 704_000);
  assert.equal((await net.reaches(paid, "settled")).energyWh, 4000);
});

test("an id that is used again by a transaction whose start we missed is not the old session's", async () => {
  const charger = await net.charger({ version: "2.0.1" });
  const paid = await net.pay(charger);
  const charge = await charger.begin(paid.start);
  await net.advance(600);
  await charge.end(1000);
  await net.advance(3600);
  await charge.sample(1000);
  assert.equal((await unfundedOf(charger)).length, 0);
  await charge.sample(5000);
  assert.equal((await unfundedOf(charger)).length, 1);
});

test("the owner's stop finds a paid charge that never named its outlet", async () => {
  const charger = await net.charger({ version: "2.0.1" });
  const { token } = await cardHolder(net);
  await charger.call("TransactionEvent", {
    eventType: "Started",
    triggerReason: "Authorized",
    seqNo: 0,
    timestamp: net.now(),
    transactionInfo: { transactionId: "nowhere" },
    idToken: { idToken: token, type: "ISO14443" },
  });
  await net.command(charger, "stop", { connectorId: 1 });
  assert.equal(await eventually(() => charger.stops[0]), "nowhere");
});

test("a power cut is free also when the start reaches us only after the boot", async () => {
  const charger = await net.charger({ tariff: { perMinute: chg(1) } });
  const paid = await net.pay(charger);
  const start = { connectorId: 1, idTag: paid.start.token, meterStart: 0, timestamp: net.now() };
  await net.advance(240);
  await charger.call("BootNotification", { chargePointVendor: "Acme", chargePointModel: "Twin" });
  const { transactionId } = await charger.call("StartTransaction", start);
  await stop(charger, transactionId, 220);
  assert.equal((await net.reaches(paid, "held")).chargingSeconds, 36);
});
