import assert from "node:assert/strict";
import { test } from "node:test";
import { getStation, request, stopSession } from "../../backend/sdk/index.ts";
import { chg, eventually, startNetwork } from "../support/network.ts";

const net = await startNetwork();
const OK = { status: "Accepted" };
const CAR = { powerW: 12_000, batteryWh: 60_000, stateOfChargePercent: 10 };
const statuses = async ({ id }) => (await getStation(net.client, id)).connectors.map(({ status }) => status);
const shows = (charger, ...expected) =>
  eventually(async () => String(await statuses(charger)) === String(expected), `the statuses ${expected}`);
const alertCodes = async ({ id }) =>
  (await request(net.operator, "GET", `/api/owner/stations/${id}/alerts?open=true`)).items.map(({ code }) => code);
const asked = (charger, pattern) =>
  charger.received("TriggerMessage").filter(({ requestedMessage }) => pattern.test(requestedMessage));

/** Lets time pass, and waits for whatever the server then had to ask: calls arrive in order. */
async function pass(charger, seconds) {
  await net.advance(seconds);
  for (let count; count !== charger.calls.length; ) {
    count = charger.calls.length;
    await net.command(charger, "clear-cache").catch(() => {});
    charger.calls.splice(
      charger.calls.findLastIndex(({ action }) => action === "ClearCache"),
      1,
    );
  }
}

for (const version of ["1.6", "2.0.1"]) {
  test(`OCPP ${version}: a charger that reconnects in silence is sold, commanded and asked for its statuses`, async () => {
    const charger = await net.charger({ version });
    charger.answers.TriggerMessage = OK;
    await charger.close();
    await eventually(async () => !(await getStation(net.client, charger.id)).online);
    await charger.connect();
    await eventually(async () => (await getStation(net.client, charger.id)).online);
    assert.deepEqual(asked(charger, /Heartbeat/), []);
    await net.pay(charger);
    await pass(charger, 3);
    assert.deepEqual(
      asked(charger, /Status/).map(({ connectorId, evse }) => connectorId ?? evse.id),
      [1, 2],
    );
  });

  test(`OCPP ${version}: a charger that says all by itself is asked nothing`, async () => {
    const charger = await net.charger({ version });
    const charge = await charger.begin((await net.pay(charger)).start);
    await charger.status(1, charger.is16 ? "Charging" : "Occupied");
    for (let minute = 1; minute <= 4; minute++) {
      await pass(charger, 60);
      await charge.sample(minute * 100);
    }
    await charge.end(400);
    await charger.status(1, "Available");
    await pass(charger, 3600);
    assert.deepEqual([asked(charger, /./), charger.received("GetTransactionStatus")], [[], []]);
  });

  test(`OCPP ${version}: a charger that answers no question is asked less and less`, async () => {
    const charger = await net.charger({ version });
    await charger.begin((await net.pay(charger)).start);
    for (let step = 0; step < 10; step++) await pass(charger, 100);
    assert.equal(asked(charger, /MeterValues/).length, 4);
  });

  test(`OCPP ${version}: a connector that stays out of use is asked again, and its owner is told`, async () => {
    const charger = await net.charger({ version });
    charger.answers.TriggerMessage = OK;
    await pass(charger, 3);
    await charger.status(2, "Unavailable");
    for (const seconds of [61, 31]) await pass(charger, seconds);
    assert.deepEqual([asked(charger, /Status/).length, await alertCodes(charger)], [2, []]);
    await pass(charger, 301);
    await eventually(async () => (await alertCodes(charger)).includes("outOfService"));
    await charger.status(2, "Available");
    assert.deepEqual(await alertCodes(charger), []);
  });

  test(`OCPP ${version}: a charger that says nothing unasked is sold, and cut off in time`, async () => {
    const quirks = ["statusOnlyWhenAsked", "readingsOnlyWhenAsked"];
    const charger = await net.virtualCharger({ version, quirks });
    await net.advance(3);
    await shows(charger, "available", "available");
    await charger.plugIn(1, CAR);
    const paid = await net.order(charger, { prepayment: 2 });
    await charger.whenCharging(1);
    for (let step = 1; step <= 5; step++) {
      await net.advance(95);
      await eventually(async () => (await net.admin(`/sessions/${paid.id}`)).energyWh > step * 300);
    }
    await net.advance(95);
    await eventually(() => !charger.isCharging(1));
    const { cost, shortfall } = await net.reaches(paid, "settled");
    assert.ok(BigInt(cost) > chg(1.5) && shortfall === "0", `${cost} and a shortfall of ${shortfall}`);
  });

  test(`OCPP ${version}: a start is sent again for a late cable, and the same car can be paid for again`, async () => {
    const quirks = ["forgetsStartWithoutCable", "staysFinishing", "warnsOnConnectorZero"];
    const charger = await net.virtualCharger({ version, quirks });
    const paid = await net.order(charger);
    await net.reaches(paid, "starting");
    await net.advance(90);
    await charger.plugIn(1, CAR);
    await net.advance(11);
    await charger.whenCharging(1);
    await net.advance(300);
    await stopSession(paid.bearer, paid.id);
    await net.reaches(paid, "settled");
    await shows(charger, "preparing", "available");
    await net.reaches(await net.order(charger), "charging");
    assert.deepEqual(await alertCodes(charger), [version === "1.6" ? "WeakSignal" : "Faulted"]);
  });

  test(`OCPP ${version}: a start goes again for an early cable, but not for one that follows the driver's own`, async () => {
    const charger = await net.charger({ version });
    const pluggedIn = charger.is16 ? "Preparing" : "Occupied";
    await charger.status(2, pluggedIn);
    for (const connectorId of [2, 1]) await net.pay(charger, { connectorId });
    await pass(charger, 1);
    await charger.status(2, "Available");
    for (const connectorId of [2, 1]) await charger.status(connectorId, pluggedIn);
    await pass(charger, 31);
    await eventually(() => charger.starts.length > 2);
    assert.deepEqual(
      charger.starts.map(({ connectorId }) => connectorId),
      [2, 1, 1],
    );
  });

  test(`OCPP ${version}: a restart that forgets a charge frees its outlet`, async () => {
    const charger = await net.virtualCharger({ version, quirks: ["forgetsChargeOnRestart", "ignoresStop"] });
    const paid = await net.order(charger);
    await charger.whenCharging(1);
    await net.advance(60);
    await charger.tick();
    await net.command(charger, "restart", { when: "now" });
    await eventually(async () => {
      await net.advance(5);
      return (await statuses(charger))[0] === "preparing";
    });
    assert.equal((await net.admin(`/sessions/${paid.id}`)).endedAt, null);
  });

  test(`OCPP ${version}: a charger that restarts on a setting that it accepts is left alone`, async () => {
    const charger = await net.virtualCharger({ version, quirks: ["restartsOnSettings"] });
    await eventually(async () => (await alertCodes(charger)).includes("restartsOnSettings"));
    await net.reaches(await net.order(charger), "charging");
  });
}

test("a refused value is not sent again, until the charger has new firmware", async () => {
  const charger = await net.charger();
  charger.answers.ChangeConfiguration = ({ value }) => ({ status: value.includes("SoC") ? "Rejected" : "Accepted" });
  async function measurandsAfterBoot(firmwareVersion) {
    await net.advance(3600);
    await charger.reconnect();
    charger.calls.length = 0;
    await charger.call("BootNotification", { chargePointVendor: "Acme", chargePointModel: "Twin", firmwareVersion });
    await eventually(() => charger.received("ChangeConfiguration").some(({ key }) => key === "LocalPreAuthorize"));
    return charger.received("ChangeConfiguration").filter(({ key }) => key === "MeterValuesSampledData").length;
  }
  const counts = [];
  for (const firmware of ["1", "1", "2"]) counts.push(await measurandsAfterBoot(firmware));
  assert.deepEqual(counts, [2, 1, 2]);
});

test("in OCPP 2.x a transaction is given up only once the charger has nothing more to send of it", async () => {
  const charger = await net.charger({ version: "2.0.1" });
  const charge = await charger.begin((await net.pay(charger)).start);
  await net.advance(60);
  await charge.sample(100);
  await charger.reconnect();
  await charger.status(1, "Occupied");
  charger.answers.GetTransactionStatus = { ongoingIndicator: false, messagesInQueue: true };
  await pass(charger, 11);
  assert.deepEqual(charger.received("GetTransactionStatus"), [{ transactionId: charge.transactionId }]);
  assert.equal((await statuses(charger))[0], "occupied");
  charger.answers.GetTransactionStatus = { ongoingIndicator: false, messagesInQueue: false };
  await pass(charger, 61);
  await shows(charger, "preparing", "available");
});

test("in OCPP 2.x a charge that is silent after a restart goes on if it was paused, or is said to run", async () => {
  for (const [chargingState, status] of [
    ["SuspendedEV", undefined],
    ["Charging", { ongoingIndicator: true, messagesInQueue: false }],
  ]) {
    const charger = await net.charger({ version: "2.0.1" });
    const charge = await charger.begin((await net.pay(charger)).start);
    await net.advance(60);
    await charge.sample(100, { transactionInfo: { transactionId: charge.transactionId, chargingState } });
    charger.answers.GetTransactionStatus = status;
    await charger.reconnect();
    await charger.call("BootNotification", {
      reason: "PowerUp",
      chargingStation: { vendorName: "Acme", model: "Twin" },
    });
    await charger.status(1, "Occupied");
    for (let step = 0; step < 3; step++) await pass(charger, 610);
    assert.deepEqual([(await statuses(charger))[0], charger.stops], ["occupied", []]);
  }
});
