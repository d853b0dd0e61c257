import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { getSession, stopSession } from "../../backend/sdk/index.ts";
import { backUp, restore } from "../../backend/server/backup.ts";
import { findTarget } from "../../backend/stations/commands/target.ts";
import { isOver } from "../../backend/stations/watch/forced-stops.ts";
import { findOpenAlerts } from "../../backend/store/stations/alerts.ts";
import { eventually, startNetwork } from "../support/network.ts";
import { scratch } from "../support/processes.ts";

const net = await startNetwork();
let current = join(net.directory, "chargecoin.sqlite");

test("after a restore we ask for lost 2.x transactions, and a driver pays for no lost order that goes on in theirs", async () => {
  const charger = await net.charger({ version: "2.0.1" });
  const first = await net.pay(charger);
  const charge = await charger.begin(first.start, 1000);
  const { transactionId } = charge;
  await net.advance(600);
  await charge.sample(3000);
  const [early, databaseUrl] = [join(scratch, "early.sqlite"), join(scratch, "from-early.sqlite")];
  await backUp(current, early);

  await stopSession(first.bearer, first.id);
  await eventually(() => charger.stops.length === 1);
  await charge.sample(3000, { transactionInfo: { transactionId, chargingState: "EVConnected" } });
  await net.advance(30);
  await net.pay(charger);
  await net.advance(20);

  await restore(early, databaseUrl);
  await net.network.restart(undefined, { databaseUrl });
  current = databaseUrl;
  await charger.reconnect();
  await net.advance(5);
  const asksForLost = ({ requestedMessage, evse }) => requestedMessage === "TransactionEvent" && evse.id === 2;
  await eventually(() => charger.received("TriggerMessage").some(asksForLost), "a question about the other outlet");
  await charge.sample(3000, { transactionInfo: { transactionId, chargingState: "Charging" } });
  await net.advance(600);
  await charge.end(6000);
  await net.advance(600);
  const { energyWh } = await eventually(async () => {
    const session = await getSession(first.bearer, first.id);
    return ["settled", "held"].includes(session.status) && session;
  });
  assert.equal(energyWh, 2000);
});

let restores = 0;

/** Backs the server up now, and returns the means to go back to that. */
async function backUpNow() {
  const [file, databaseUrl] = ["backup", "restored"].map((name) => join(scratch, `${name}-${++restores}.sqlite`));
  await backUp(current, file);
  return async () => {
    await restore(file, databaseUrl);
    await net.network.restart(undefined, { databaseUrl });
    current = databaseUrl;
  };
}

test("a lost charge's stop with no id is not its neighbour's, though its own samples count from zero", async () => {
  const charger = await net.charger({ ratedPowerW: 50_000 });
  const paid = await net.pay(charger, { connectorId: 2 });
  const charge = await charger.begin(paid.start, 486_000);
  const goBack = await backUpNow();
  await net.advance(1800);
  await goBack();
  await charger.reconnect();

  const read = (wh, more) => {
    const meterValue = [{ timestamp: net.now(), sampledValue: [{ value: String(wh) }] }];
    return charger.call("MeterValues", { connectorId: 1, meterValue, ...more });
  };
  await charge.sample(490_000);
  await read(625, { transactionId: charge.transactionId + 1 });
  await read(497_000);
  await charger.call("StopTransaction", { transactionId: -1, meterStop: 497_000, timestamp: net.now() });
  await net.advance(360);
  await charge.end(491_000, { transactionId: -1 });
  assert.equal((await net.reaches(paid, "settled")).energyWh, 5000);
});

test("a lost 2.x charge that names no outlet is cut off at one that was free at the backup", async () => {
  const charger = await net.charger({ version: "2.0.1" });
  const neighbour = await charger.begin((await net.pay(charger)).start, 0);
  const goBack = await backUpNow();
  await net.advance(600);
  await goBack();
  await charger.reconnect();
  charger.stopAnswer = "Rejected";
  charger.answers.SetChargingProfile = { status: "Accepted" };

  const isCutOff = () => charger.received("SetChargingProfile").some(({ evseId }) => evseId === 2);
  for (let minute = 1; minute <= 12 && !isCutOff(); minute++) {
    await net.advance(60);
    await neighbour.sample(minute * 100);
    // Calls arrive in order, so any stop has then been refused.
    await net.command(charger, "get-local-list-version").catch(() => {});
    const timestamp = net.now();
    await charger.call("TransactionEvent", {
      eventType: "Updated",
      triggerReason: "MeterValuePeriodic",
      seqNo: 8 + minute,
      timestamp,
      transactionInfo: { transactionId: "lost" },
      meterValue: [{ timestamp, sampledValue: [{ value: minute * 100 }] }],
    });
    await net.network.app.catchUp();
    await net.command(charger, "get-local-list-version").catch(() => {});
  }
  assert.ok(isCutOff());
});

test("a refused stop ends the watch over a charge at a free outlet, but not over one that names none", async () => {
  const { id } = await net.charger({ version: "2.0.1" });
  const target = await findTarget(net.network.app.services, id);
  const refused = { outlet: { state: "vacated", atMs: 0 }, messages: [] };
  const isOverAt = (connectorId) => isOver(target, { connectorId, endedAtMs: null, status: "unfunded" }, refused);
  assert.deepEqual([await isOverAt(1), await isOverAt(0)], [true, false]);
});

test("an outlet that was closed in the lost time is reported, though the backup has a charge running there", async () => {
  const charger = await net.charger();
  await charger.begin((await net.pay(charger)).start, 1000);
  const goBack = await backUpNow();
  await net.advance(600);
  await goBack();
  await charger.reconnect();
  await charger.status(1, "Unavailable");
  await charger.status(2, "Available");
  const isReported = async () =>
    (await findOpenAlerts(net.network.app.services.store.db, charger.id)).some(({ code }) => code === "outOfService");
  for (let minute = 0; minute < 15 && !(await isReported()); minute++) {
    await net.advance(60);
    await net.command(charger, "get-local-list-version").catch(() => {});
  }
  assert.ok(await isReported());
});
