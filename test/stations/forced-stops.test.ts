import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { sql } from "kysely";
import { getStation, request, stopSession } from "../../backend/sdk/index.ts";
import { chg, eventually, startNetwork } from "../support/network.ts";

const net = await startNetwork();
// Whichever database the other tests run on, since one of these fills the disk.
const restart = () => net.network.restart(undefined, { databaseUrl: join(net.directory, "chargecoin.sqlite") });
await restart();
const OK = { status: "Accepted" };
const alerts = async ({ id }) =>
  (await request(net.operator, "GET", `/api/owner/stations/${id}/alerts`)).items.filter(
    ({ code }) => code === "stopIgnored",
  );

/** What the server has done to the charger, other than ask and configure. */
function moves(charger) {
  return charger.calls.flatMap(({ action, params }) => {
    if (action === "ChangeAvailability") return params.type ?? params.operationalStatus;
    return /^(Reset|SetChargingProfile|ClearChargingProfile)$/.test(action) ? action : [];
  });
}

/** A charge that its driver has stopped, on a charger that says yes to everything and does nothing. */
async function stubbornCharge(version, stopAnswer = "Accepted", station = {}) {
  const charger = await net.charger({ version, ...station });
  Object.assign(charger.answers, { SetChargingProfile: OK, ClearChargingProfile: OK, Reset: OK });
  charger.answers.ChangeAvailability = { status: "Scheduled" };
  charger.stopAnswer = stopAnswer;
  const paid = await net.pay(charger);
  const charge = await charger.begin(paid.start);
  await charger.status(1, charger.is16 ? "Charging" : "Occupied");
  let registerWh = 0;
  /** No energy flows once the server has made the move `endedBy`. */
  const minute = async (endedBy?) => {
    await net.advance(60);
    registerWh += moves(charger).includes(endedBy) ? 0 : 200;
    await charge.sample(registerWh).catch(() => {});
    await net.network.app.catchUp();
    // Calls arrive in order.
    await net.command(charger, "get-local-list-version").catch(() => {});
  };
  await minute();
  return {
    charger,
    paid,
    minute,
    sampleAgain: () => charge.sample(registerWh),
    stop: () => stopSession(paid.bearer, paid.id).then(() => eventually(() => charger.stops.length > 0)),
    async chargesUntil(move, afterEach = () => {}) {
      for (let count = 0; !moves(charger).includes(move); count++) {
        assert.ok(count < 8, `no ${move} after ${moves(charger)}`);
        await minute(move);
        await afterEach();
      }
    },
    async end() {
      await charge.end(registerWh);
      await charger.status(1, "Available");
      await eventually(async () => (await alerts(charger)).every(({ clearedAt }) => clearedAt !== null));
    },
  };
}

for (const version of ["1.6", "2.0.1"]) {
  for (const stopAnswer of ["Accepted", "Rejected"]) {
    test(`OCPP ${version}: after a stop that is ${stopAnswer} in vain come a limit, a closure and a reset, and each is undone`, async () => {
      const { charger, paid, stop, chargesUntil, end } = await stubbornCharge(version, stopAnswer);
      await stop();
      await chargesUntil("Reset");
      assert.deepEqual(moves(charger), ["SetChargingProfile", "Inoperative", "Reset"]);
      assert.match(JSON.stringify(charger.received("SetChargingProfile")), /"TxProfile".*"limit":0\}/);
      await eventually(async () => /zero.*out of service.*reset/.test((await alerts(charger))[0].detail));
      await end();
      assert.deepEqual(moves(charger).slice(3), ["Operative", "ClearChargingProfile"]);
      assert.equal((await alerts(charger)).length, 1);
      await net.reaches(paid, "settled");
    });
  }

  test(`OCPP ${version}: a limit that works is the last move, and stays while the cable is in`, async () => {
    const { charger, stop, chargesUntil, minute, end } = await stubbornCharge(version, "Rejected");
    await stop();
    await chargesUntil("SetChargingProfile");
    for (let count = 0; count < 14; count++) await minute("SetChargingProfile");
    assert.deepEqual(moves(charger), ["SetChargingProfile"]);
    await end();
    assert.deepEqual(moves(charger), ["SetChargingProfile", "ClearChargingProfile"]);
  });

  test(`OCPP ${version}: a closure that works stays until the charge is over, and its time is free`, async () => {
    const tariff = { perMinute: chg(1) };
    const { charger, paid, stop, chargesUntil, minute, end } = await stubbornCharge(version, "Rejected", { tariff });
    Object.assign(charger.answers, { SetChargingProfile: undefined, ChangeAvailability: OK });
    await stop();
    await chargesUntil("Inoperative");
    await charger.status(1, "Unavailable");
    const { chargingSeconds } = await net.admin(`/sessions/${paid.id}`);
    for (let count = 0; count < 6; count++) await minute("Inoperative");
    assert.deepEqual(moves(charger).slice(-1), ["Inoperative"]);
    await end();
    assert.deepEqual([moves(charger).at(-1), (await alerts(charger)).length], ["Operative", 1]);
    await net.advance(25 * 3600);
    assert.ok((await net.reaches(paid, "settled")).chargingSeconds < chargingSeconds + 30);
  });

  test(`OCPP ${version}: neither doubled readings nor a bad line keep a stop from being forced`, async () => {
    const { charger, stop, chargesUntil, sampleAgain } = await stubbornCharge(version);
    await stop();
    await chargesUntil("Reset", async () => {
      await net.network.clock.advance(2);
      await sampleAgain();
      await charger.reconnect();
    });
  });

  test(`OCPP ${version}: a reset waits until the neighbour's charge is over`, async () => {
    const { charger, stop, chargesUntil, minute } = await stubbornCharge(version);
    const neighbour = await charger.begin((await net.pay(charger, { connectorId: 2 })).start);
    await stop();
    await chargesUntil("Inoperative");
    for (let count = 0; count < 4; count++) await minute();
    assert.deepEqual(moves(charger), ["SetChargingProfile", "Inoperative"]);
    await neighbour.end(500);
    await chargesUntil("Reset");
  });

  test(`OCPP ${version}: a refused stop of a charge that the charger has forgotten calls for no move`, async () => {
    const { charger, stop } = await stubbornCharge(version, "Rejected");
    await stop();
    for (let count = 0; count < 5; count++) await net.advance(100);
    await net.command(charger, "get-local-list-version").catch(() => {});
    assert.deepEqual([moves(charger), await alerts(charger)], [[], []]);
  });

  test(`OCPP ${version}: a virtual charger that ignores stops and limits is reset, and sells again`, async () => {
    const charger = await net.virtualCharger({ version, quirks: ["rejectsStop", "ignoresLimits"] });
    await charger.plugIn(1, { powerW: 12_000, batteryWh: 60_000, stateOfChargePercent: 10 });
    const paid = await net.order(charger, { prepayment: 1 });
    await charger.whenCharging(1);
    for (let minute = 0; charger.isCharging(1); minute++) {
      assert.ok(minute < 15, "it is still charging");
      await net.advance(60);
      await charger.tick();
    }
    await net.reaches(paid, "settled");
    await eventually(async () => {
      await net.advance(10);
      return (await getStation(net.client, charger.id)).connectors[0].status === "available";
    });
    await charger.close();
  });
}

test("a connector that its owner closes meanwhile stays closed", async () => {
  const { charger, stop, chargesUntil, end } = await stubbornCharge("1.6");
  await stop();
  await chargesUntil("Inoperative");
  await net.command(charger, "set-availability", { available: false, connectorId: 1 });
  await end();
  assert.ok(!moves(charger).includes("Operative"));
});

test("an owner's closure that was lifted at the charger keeps no later one from being undone", async () => {
  const { charger, stop, chargesUntil, end } = await stubbornCharge("1.6");
  await charger.status(0, "Available");
  await net.command(charger, "set-availability", { available: false });
  await charger.status(0, "Unavailable");
  await charger.status(0, "Available");
  await stop();
  await chargesUntil("Reset");
  await end();
  assert.ok(moves(charger).includes("Operative"));
});

test("a closure is undone once its charge is given up in silence, and the limit once the connector is free", async () => {
  const { charger, paid, stop, chargesUntil } = await stubbornCharge("1.6", "Rejected");
  Object.assign(charger.answers, { ChangeAvailability: OK });
  await stop();
  await chargesUntil("Inoperative");
  for (let count = 0; count < 16; count++) {
    await net.advance(60);
    await net.network.app.catchUp();
  }
  await net.reaches(paid, "held");
  await eventually(() => moves(charger).includes("Operative"));
  await net.advance(60);
  await net.network.app.catchUp();
  await net.command(charger, "get-local-list-version").catch(() => {});
  assert.deepEqual(moves(charger), ["SetChargingProfile", "Inoperative", "Operative"]);
  await charger.status(1, "Available");
  await net.advance(60);
  await eventually(async () => (await alerts(charger)).every(({ clearedAt }) => clearedAt !== null));
  assert.equal(moves(charger).at(-1), "ClearChargingProfile");
});

test("no move follows once the charge has ended", async () => {
  const { charger, stop, chargesUntil, end } = await stubbornCharge("1.6");
  charger.answers.SetChargingProfile = () => end().then(() => ({ status: "Rejected" }));
  await stop();
  await chargesUntil("SetChargingProfile");
  await net.advance(100);
  await net.command(charger, "get-local-list-version").catch(() => {});
  assert.deepEqual([...new Set(moves(charger))], ["SetChargingProfile"]);
});

test("a charge that our reset has wiped frees its outlet, though the server restarts too", async () => {
  const { charger, stop, chargesUntil } = await stubbornCharge("1.6");
  await stop();
  await chargesUntil("Reset");
  await charger.reconnect();
  await charger.call("BootNotification", { chargePointVendor: "Acme", chargePointModel: "Twin" });
  await charger.status(1, "Unavailable");
  await restart();
  await charger.reconnect();
  await eventually(async () => {
    await net.advance(100);
    return moves(charger).includes("Operative");
  });
});

test("a closure is undone after a restart of the server", async () => {
  const { charger, stop, chargesUntil, end } = await stubbornCharge("1.6");
  await stop();
  await chargesUntil("Reset");
  await restart();
  await charger.reconnect();
  await end();
  assert.deepEqual(moves(charger).slice(3), ["Operative", "ClearChargingProfile"]);
});

test("the owner is told when nothing stops it", async () => {
  const { charger, stop, minute } = await stubbornCharge("1.6", "Rejected");
  charger.answers = {};
  await stop();
  await minute();
  await eventually(async () => /stop it at the charger/.test((await alerts(charger))[0]?.detail));
});

test("the moves need no disk, and are stored once there is room", async (t) => {
  const { charger, stop, chargesUntil, end } = await stubbornCharge("2.0.1", "Rejected");
  const setFull = (isFull) => sql.raw(`pragma query_only = ${isFull}`).execute(net.network.app.services.store.db);
  await setFull(true);
  t.after(() => setFull(false));
  await stop();
  await chargesUntil("Reset");
  assert.deepEqual(moves(charger), ["SetChargingProfile", "Inoperative", "Reset"]);

  await setFull(false);
  await eventually(async () => /out of service/.test((await alerts(charger))[0]?.detail));
  await restart();
  await charger.reconnect();
  await end();
  assert.ok(moves(charger).includes("Operative"));
});

test("a stop with a placeholder id still ends a charge that refused our stop and went on with its readings", async () => {
  const charger = await net.charger();
  charger.stopAnswer = "Rejected";
  const paid = await net.pay(charger);
  const charge = await charger.begin(paid.start, 900_000);
  await net.advance(600).then(() => charge.sample(902_000));
  await charger.status(1, "SuspendedEV");
  await stopSession(paid.bearer, paid.id);
  await eventually(() => charger.stops.length > 0);
  for (let count = 0; count < 4; count++) await net.advance(120).then(() => charge.sample(902_000));
  await charge.end(902_000, { transactionId: -1 });
  assert.deepEqual((await net.reaches(paid, "settled")).holdReasons, []);
});

test("a twin outlet is out of use once both its plugs are", async () => {
  const charger = await net.charger({ version: "2.0.1" });
  const report = async (connectorId, connectorStatus) => {
    await charger.call("StatusNotification", { timestamp: net.now(), evseId: 1, connectorId, connectorStatus });
    return (await getStation(net.client, charger.id)).connectors[0].status;
  };
  assert.deepEqual([await report(2, "Available"), await report(1, "Occupied")], ["available", "preparing"]);
  await report(2, "Unavailable");
  assert.equal(await report(1, "Unavailable"), "unavailable");
  await report(2, "Available");
  assert.equal(await report(1, "Occupied"), "preparing");
});
