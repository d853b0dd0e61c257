import assert from "node:assert/strict";
import { join } from "node:path";
import { afterEach, test } from "node:test";
import { sql } from "kysely";
import { request, signIn } from "../../../backend/sdk/index.ts";
import { cardHolder } from "../../support/card-holder.ts";
import { chg, eventually, startNetwork } from "../../support/network.ts";

const net = await startNetwork();
// Whichever database the other tests run on.
await net.network.restart(undefined, { databaseUrl: join(net.directory, "chargecoin.sqlite") });

/** SQLite itself then fails every write, and still reads. */
const fillDisk = () => sql`pragma query_only = on`.execute(net.network.app.services.store.db);
const makeRoom = () => sql`pragma query_only = off`.execute(net.network.app.services.store.db);
afterEach(makeRoom);

const refused = (call) => assert.rejects(call, { rpcErrorCode: "InternalError" });
const stopped = (charger, count = 1) => eventually(() => charger.stops.length === count, `stop ${count}`);

/** Calls arrive in order, so whatever was sent to the charger before this one has arrived after it. */
async function stopsSoFar(charger) {
  await net.network.app.services.chargers.stop(charger.id, "0");
  charger.stops.pop();
  return charger.stops;
}

async function begin({ prepayment, ...station } = {}) {
  const charger = await net.charger(station);
  const paid = await net.pay(charger, { prepayment });
  return { charger, paid, charge: await charger.begin(paid.start) };
}

async function billOnceThereIsRoom(session) {
  await makeRoom();
  return (await net.reaches(session, "settled")).cost;
}

for (const version of ["1.6", "2.0.1"]) {
  test(`a charge is cut off by readings that cannot be stored, and billed by them later, in OCPP ${version}`, async () => {
    const { charger, paid, charge } = await begin({ version, prepayment: 5 });
    await fillDisk();
    for (let minute = 1; minute <= 13; minute++) {
      await net.advance(60);
      await refused(charge.sample(minute * 350));
    }
    assert.deepEqual(await stopsSoFar(charger), []);
    await net.advance(60);
    await stopped(charger);

    await net.advance(10);
    assert.deepEqual(await stopsSoFar(charger), [charge.transactionId]);
    await net.advance(60);
    await stopped(charger, 2);
    await refused(charge.end(4900));
    await net.advance(120);
    assert.equal((await stopsSoFar(charger)).length, 2);
    assert.equal(await billOnceThereIsRoom(paid), String(chg(4.9)));
  });
}

test("a cut-off that was planned before the disk filled is sent", async () => {
  const { charger, paid, charge } = await begin({ prepayment: 5 });
  await net.advance(300);
  await charge.sample(1500);
  await fillDisk();
  await net.advance(690);
  await stopped(charger);
  await makeRoom();
  await charge.end(4950);
  assert.equal(await billOnceThereIsRoom(paid), String(chg(4.95)));
});

test("a charger that only repeats its refused reading is reckoned at its rated power", async () => {
  const { charger, paid, charge } = await begin({ prepayment: 5 });
  await fillDisk();
  await net.advance(60);
  await refused(charge.sample(10));
  await net.advance(600);
  assert.deepEqual(await stopsSoFar(charger), []);
  await net.advance(210);
  await stopped(charger);

  const timestamp = net.now();
  await refused(charge.end(4800, { timestamp }));
  await makeRoom();
  await charge.end(4800, { timestamp });
  assert.equal(await billOnceThereIsRoom(paid), String(chg(4.8)));
});

const stopAs = (caller, { id }) => request(caller, "POST", `/api/customer/sessions/${id}/stop`, {});

for (const [who, { stop, idleMinutes }] of Object.entries({
  driver: { stop: ({ paid }) => stopAs(paid.bearer, paid), idleMinutes: 10 },
  operator: { stop: ({ paid }) => stopAs(net.operator, paid), idleMinutes: 0 },
  owner: { stop: ({ charger, owner }) => net.command(charger, "stop", { connectorId: 1 }, owner), idleMinutes: 0 },
})) {
  test(`the ${who}'s stop reaches the charger, and counts in the bill from when it was asked for`, async () => {
    const { charger, paid, charge } = await begin({ tariff: { perKwh: chg(1), idlePerMinute: chg(1) } });
    const owner = await signIn(net.client, charger.station.owner);
    await net.advance(600);
    await charge.sample(3000);
    await charger.status(1, "SuspendedEV");
    await fillDisk();
    await stop({ charger, paid, owner });
    await stopped(charger);

    await net.advance(600);
    await refused(charge.end(3000));
    await makeRoom();
    const { energyWh, idleSeconds } = await net.reaches(paid, "settled");
    assert.deepEqual([energyWh, Math.floor(idleSeconds / 60)], [3000, idleMinutes]);
  });
}

test("a stranger still cannot stop a charge, and no other command runs unrecorded", async () => {
  const { charger, paid } = await begin();
  const stranger = await signIn(net.client, await net.driver(0));
  await fillDisk();
  await assert.rejects(stopAs(stranger, paid), { status: 403 });
  await assert.rejects(net.command(charger, "stop", {}, stranger), { status: 403 });
  await assert.rejects(net.command(charger, "clear-cache"), { status: 500 });
  assert.deepEqual([await stopsSoFar(charger), charger.received("ClearCache")], [[], []]);
});

test("a card and a vehicle's stop can still end their session", async () => {
  const { token, card, client, sessions } = await cardHolder(net);
  const vehicle = await request(client, "POST", "/api/customer/vehicles", {
    name: "Van",
    batteryWh: 60_000,
    cardIds: [card.id],
  });
  const charger = await net.charger();
  const charge = await charger.begin({ token });
  await net.advance(600);
  await fillDisk();

  assert.equal((await charger.call("Authorize", { idTag: token })).idTagInfo.status, "Accepted");
  await request(client, "POST", `/api/customer/vehicles/${vehicle.id}/actions`, { kind: "stop" });
  await stopped(charger);
  await refused(charge.end(3000));
  assert.equal(await billOnceThereIsRoom((await sessions())[0]), String(chg(3)));
});

test("a charge whose start cannot be stored is stopped after a minute", async () => {
  const [named, unnamed] = [await net.charger({ version: "2.0.1" }), await net.charger()];
  const orders = [await net.pay(named), await net.pay(unnamed)];
  await fillDisk();
  await refused(named.begin(orders[0].start));
  await refused(unnamed.begin(orders[1].start));
  await net.advance(20);
  assert.deepEqual(await stopsSoFar(named), []);

  await net.advance(45);
  await stopped(named);
  assert.deepEqual(named.stops, ["tx-1"]);
  assert.deepEqual(await eventually(() => unnamed.received("UnlockConnector")[0]), { connectorId: 1 });
  await refused(unnamed.call("StopTransaction", { transactionId: -1, meterStop: 300, timestamp: net.now() }));
  await net.advance(600);
  assert.equal(await billOnceThereIsRoom(orders[1]), String(chg(0.3)));
});

test("a status that is refused and never sent again still ends the charging time", async () => {
  const { charger, paid, charge } = await begin({ tariff: { perMinute: chg(1) } });
  await charger.status(1, "Charging");
  await net.advance(600);
  await charge.sample(1000);
  await fillDisk();
  await refused(charger.status(1, "SuspendedEV"));
  await net.advance(1800);
  await makeRoom();
  await charge.end(1000);
  assert.ok((await net.reaches(paid, "settled")).chargingSeconds < 1200);
});

test("a standstill behind a refused reading is not billed as charging time", async () => {
  const { charger, paid, charge } = await begin({ tariff: { perMinute: chg(1) } });
  await charger.status(1, "Charging");
  await net.advance(600);
  await fillDisk();
  await refused(charge.sample(1000));
  await net.advance(1800);
  await makeRoom();
  await charge.end(1000);
  assert.ok((await net.reaches(paid, "held")).chargingSeconds < 1200);
});

test("a charger whose last word was a pause is still cut off, as it may have begun since", async () => {
  const { charger, charge } = await begin({ prepayment: 5, tariff: { perMinute: chg(1) } });
  await charger.status(1, "SuspendedEVSE");
  await fillDisk();
  await refused(charge.sample(0));
  await net.advance(300);
  await stopped(charger);
});

test("a card's start that waits behind a refused message is billed from its own time", async () => {
  const { token, sessions } = await cardHolder(net);
  const { charger, charge } = await begin({ tariff: { perMinute: chg(0.1) } });
  await net.advance(3600);
  await fillDisk();
  const start = { connectorId: 2, idTag: token, meterStart: 0, timestamp: net.now() };
  for (let tries = 0; tries < 3; tries++) {
    await refused(charge.end(1000, { timestamp: start.timestamp }));
    await net.advance(600);
  }
  await makeRoom();
  await charge.end(1000, { timestamp: start.timestamp });
  const { transactionId } = await charger.call("StartTransaction", start);
  const timestamp = new Date(Date.parse(start.timestamp) + 1_500_000).toISOString();
  await charger.call("StopTransaction", { transactionId, meterStop: 8000, timestamp });
  assert.equal((await net.reaches((await sessions())[0], "settled")).cost, String(chg(2.5)));
});

test("a power cut is free though the boot after it could not be stored", async () => {
  const { charger, paid, charge } = await begin({ version: "2.0.1", tariff: { perMinute: chg(1) } });
  const transactionInfo = { transactionId: charge.transactionId, chargingState: "Charging" };
  await charge.sample(0, { transactionInfo });
  for (const registerWh of [1000, 2000]) await net.advance(300).then(() => charge.sample(registerWh));
  await fillDisk();
  await net.advance(1800);
  await charger.close();
  await charger.connect();
  await refused(charger.boot());
  const timestamp = net.now();
  await net.advance(600);
  await refused(charger.boot());
  await makeRoom();
  await charger.close();
  await charger.connect();
  await charger.call("BootNotification", { reason: "PowerUp", chargingStation: { vendorName: "Acme", model: "Twin" } });
  await charge.sample(2000, { timestamp, meterValue: [{ timestamp, sampledValue: [{ value: 2000 }] }] });
  await charge.end(4000);
  assert.equal(Math.round((await net.reaches(paid, "settled")).chargingSeconds / 60), 20);
});
