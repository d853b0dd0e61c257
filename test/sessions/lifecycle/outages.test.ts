import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { stopSession } from "../../../backend/sdk/index.ts";
import { backUp, restore } from "../../../backend/server/backup.ts";
import { cardHolder } from "../../support/card-holder.ts";
import { chg, eventually, startNetwork } from "../../support/network.ts";

const net = await startNetwork();
let { databaseUrl } = net;
let backups = 0;

/** Backs the database up now, and gives the means to go back to that. */
async function backUpNow() {
  const file = join(net.directory, `backup-${++backups}`);
  await backUp(databaseUrl, file);
  return async (charger) => {
    databaseUrl = `${file}.sqlite`;
    await net.network.restart(() => restore(file, databaseUrl), { databaseUrl });
    await net.network.app.catchUp();
    await charger.reconnect();
  };
}

for (const version of ["1.6", "2.0.1"]) {
  test(`after a restore, the next driver's charge in OCPP ${version} is not billed to the session in the backup`, async () => {
    const [first, next] = [await cardHolder(net, 100, 100, 100), await cardHolder(net, 100, 100, 100)];
    const charger = await net.charger({ version });
    const earlier = await charger.begin({ token: first.token }, 1000);
    await net.advance(900);
    await earlier.sample(5000);
    const [session] = await first.sessions();
    const goBack = await backUpNow();

    // Its stop is lost, so nothing on the chain tells of its end.
    await net.advance(900);
    await charger.status(1, "Available");
    const later = await charger.begin({ token: next.token }, 6000);
    await goBack(charger);
    for (const registerWh of [16_000, 26_000, 39_000]) await net.advance(2400).then(() => later.sample(registerWh));
    await eventually(() => charger.stops.includes(later.transactionId), "a stop of the charge that nobody pays for");
    await later.end(39_000);
    await charger.status(1, "Available");
    for (const seconds of [3600, 25 * 3600]) await net.advance(seconds);
    assert.equal((await net.reaches(session, "settled")).cost, String(chg(4)));
  });

  test(`a charge in OCPP ${version} that began after the backup is found by the owner's stop`, async () => {
    const charger = await net.charger({ version });
    const goBack = await backUpNow();
    const charge = await charger.begin((await net.pay(charger, { prepayment: 10 })).start, 1000);
    await net.advance(600);
    await goBack(charger);
    await charge.sample(3000);
    await net.command(charger, "stop", { connectorId: 1 });
    await eventually(() => charger.stops.includes(charge.transactionId), "a remote stop");
  });

  test(`a start in OCPP ${version} that was obeyed as the server went down for six minutes is billed`, async () => {
    const charger = await net.charger({ version });
    const paid = await net.pay(charger);
    await net.network.restart(() => net.network.clock.advance(360), { databaseUrl });
    await net.network.app.catchUp();
    await net.advance(30);
    await charger.reconnect();
    const charge = await charger.begin(paid.start, 1000);
    assert.equal(charge.verdict, "Accepted");
    await net.advance(1800);
    await charge.end(8000);
    assert.equal((await net.reaches(paid, "settled")).cost, String(chg(7)));
  });
}

test("an order whose charger stays out of reach is refunded when its driver calls it off, or else after a day", async () => {
  const charger = await net.charger();
  const [calledOff, left] = [await net.pay(charger), await net.pay(charger, { connectorId: 2 })];
  await charger.close();
  await eventually(() => !net.network.app.services.chargers.isOnline(charger.id));
  await net.advance(3600);
  await net.reaches(calledOff, "starting");
  await stopSession(calledOff.bearer, calledOff.id);
  await net.reaches(calledOff, "cancelled");
  await net.advance(23 * 3600);
  assert.equal((await net.reaches(left, "cancelled")).refund, String(chg(100)));
});

test("the free plug of a twin outlet does not end the charge on the other, and the owner's stop finds it", async () => {
  const charger = await net.charger({ version: "2.0.1" });
  const paid = await net.pay(charger);
  const charge = await charger.begin(paid.start, 1000);
  await charger.reconnect();
  await charger.call("StatusNotification", {
    timestamp: net.now(),
    connectorStatus: "Available",
    evseId: 1,
    connectorId: 2,
  });
  await net.advance(3600);
  await net.reaches(paid, "charging");
  await net.command(charger, "stop", { connectorId: 1 });
  await eventually(() => charger.stops.includes(charge.transactionId), "a remote stop");
});
