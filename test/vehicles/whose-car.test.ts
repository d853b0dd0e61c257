import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { getReceipt, request } from "../../backend/sdk/index.ts";
import { cardHolder, uid } from "../support/card-holder.ts";
import { chg, eventually, startNetwork } from "../support/network.ts";
import { smartCharging, timeZone } from "../support/smart-charging.ts";

const net = await startNetwork();
const { driver: newDriver, vehicle: addVehicle, pass } = smartCharging(net);
const driver = await newDriver({ amount: 1000, sessionCap: 10 });
const stranger = await cardHolder(net, 1000, 20, 1000);
const newVehicle = () => addVehicle(driver, { smartCharging: { enabled: false } });
const inHours = (hours) => new Date(net.network.clock.nowMs() + hours * 3600_000).toISOString().replace(/\.\d+/, "");

/** Adds a schedule and lets it fire. Gives the means to read how its start went. */
async function fire(schedule) {
  const { id } = await request(driver, "POST", "/api/customer/schedules", { timeZone, ...schedule });
  await pass(3601);
  return async () => (await request(driver, "GET", `/api/customer/schedules/${id}`)).lastStart;
}
const fireStart = ({ id: stationId }, vehicle) =>
  fire({
    kind: "start",
    stationId,
    connectorId: 1,
    vehicleId: vehicle?.id,
    start: inHours(1),
    spendingLimit: `${chg(5)}`,
  });
const fireStay = ({ id: vehicleId }) =>
  fire({ kind: "stay", vehicleId, targetPercent: 80, arrival: inHours(1), departure: inHours(9) });
const failureOf = async (lastStart) => (await lastStart()).failureReason;
const startNow = (vehicle) => vehicle.call("POST", "/actions", { kind: "start" });

/** A charge of 1 kWh on connector 1, after which the cable stays in. */
async function chargeAndStay(charger, start) {
  const transaction = await charger.begin(start);
  await charger.status(1, charger.is16 ? "Charging" : "Occupied");
  await net.advance(600);
  await transaction.end(1000);
  await charger.status(1, charger.is16 ? "Finishing" : "Occupied");
}

async function goOffline(charger) {
  await charger.close();
  await eventually(() => !net.network.app.services.chargers.isOnline(charger.id));
}

for (const version of ["1.6", "2.0.1"]) {
  const pluggedIn = version === "1.6" ? "Preparing" : "Occupied";
  describe(`a start with no driver there, in OCPP ${version}`, () => {
    test("is refused while its vehicle charges or stands elsewhere, and goes ahead once it has left there", async () => {
      const [home, away, vehicle] = [
        await net.charger({ version }),
        await net.charger({ version }),
        await newVehicle(),
      ];
      await home.status(1, pluggedIn);
      await away.status(1, pluggedIn);
      const elsewhere = await away.begin({ token: vehicle.mac });
      assert.equal((await failureOf(await fireStart(home, vehicle))).code, "vehicleElsewhere");
      await elsewhere.end(0);
      assert.equal((await failureOf(await fireStart(home, vehicle))).code, "vehicleElsewhere");
      assert.deepEqual(home.starts, []);

      await away.status(1, "Available");
      const lastStart = await fireStart(home, vehicle);
      const transaction = await home.begin(await eventually(() => home.starts[0]));
      assert.equal((await lastStart()).state, "confirmed");
      await transaction.end(0);
    });

    for (const [who, startOf] of Object.entries({
      "a card": () => ({ token: stranger.token }),
      "a prepayment": async (charger) => {
        await charger.status(1, pluggedIn);
        return (await net.pay(charger)).start;
      },
      "a token that we do not know": () => ({ token: uid() }),
    })) {
      test(`is refused after someone has charged there with ${who}, until the connector is seen empty`, async () => {
        const [charger, vehicle] = [await net.charger({ version }), await newVehicle()];
        await chargeAndStay(charger, { token: vehicle.mac });
        await chargeAndStay(charger, await startOf(charger));
        await charger.status(1, pluggedIn);
        const asked = charger.starts.length;

        for (const meant of [vehicle, undefined]) {
          const { code, detail } = await failureOf(await fireStart(charger, meant));
          assert.equal(code, "connectorBusy");
          assert.match(detail, /Someone else has used connector 1/);
        }
        assert.equal((await startNow(vehicle)).failureReason.code, "notPluggedIn");
        assert.equal(await (await fireStay(vehicle))(), null);
        assert.equal(charger.starts.length, asked);

        await charger.status(1, "Available");
        await charger.status(1, pluggedIn);
        await fireStart(charger, vehicle);
        await (await charger.begin(await eventually(() => charger.starts[asked]))).end(0);
      });
    }

    test("goes ahead after the driver's own charge, and after a refused token that drew nothing", async () => {
      const [charger, vehicle] = [await net.charger({ version }), await newVehicle()];
      await chargeAndStay(charger, { token: vehicle.mac });
      await (await charger.begin({ token: uid() }, 1000)).end(1000);
      await charger.status(1, pluggedIn);
      assert.equal((await (await fireStart(charger, vehicle))()).state, "pending");
      await (await charger.begin(await eventually(() => charger.starts[0]), 1000)).end(1000);
    });

    test("takes no account of queued charges from before its connector was seen empty", async (t) => {
      const [charger, vehicle] = [await net.charger({ version }), await newVehicle()];
      async function reportLate(token, registerWh) {
        await charger.status(1, "Available");
        const now = t.mock.method(net, "now", () => inHours(-1));
        await (await charger.begin({ token }, registerWh)).end(registerWh);
        now.mock.restore();
        await charger.status(1, pluggedIn);
      }
      await reportLate(vehicle.mac, 0);
      assert.equal((await startNow(vehicle)).failureReason.code, "notPluggedIn");
      await reportLate(stranger.token, 5);
      await fireStart(charger);
      await (await charger.begin(await eventually(() => charger.starts[0]), 5)).end(5);
    });

    test("is called off if its vehicle begins to charge elsewhere while the charger is offline", async () => {
      const [home, away, vehicle] = [
        await net.charger({ version }),
        await net.charger({ version }),
        await newVehicle(),
      ];
      await goOffline(home);
      const lastStart = await fireStart(home, vehicle);
      const elsewhere = await away.begin({ token: vehicle.mac });
      await home.reconnect();
      await pass(60);
      assert.match((await failureOf(lastStart)).detail, /at another connector/);
      assert.deepEqual(home.starts, []);
      await elsewhere.end(0);
    });

    test("is called off if someone else begins to charge there first", async () => {
      const charger = await net.charger({ version });
      const lastStart = await fireStart(charger);
      const start = await eventually(() => charger.starts[0]);
      await chargeAndStay(charger, { token: stranger.token });
      assert.match((await failureOf(lastStart)).detail, /Another vehicle began/);
      const late = await charger.begin(start, 1000);
      assert.notEqual(late.verdict, "Accepted");
      await late.end(1000);
    });

    test("is called off if the vehicle is unplugged first, so the next car does not get it", async () => {
      const [charger, vehicle] = [await net.charger({ version }), await newVehicle()];
      await chargeAndStay(charger, { token: vehicle.mac });
      const action = await startNow(vehicle);
      const start = await eventually(() => charger.starts[0]);
      await charger.status(1, "Available");
      await net.advance(60);
      await charger.status(1, pluggedIn);
      const next = await charger.begin(start, 1000);
      assert.notEqual(next.verdict, "Accepted");
      await next.end(1000);
      assert.equal((await vehicle.call("GET", `/actions/${action.id}`)).failureReason.code, "notStarted");
    });

    test("never costs more than its spending limit, though the car draws and idles on after our stop", async () => {
      const charger = await net.charger({ version, tariff: { perKwh: chg(1), idlePerMinute: chg(0.1) } });
      const lastStart = await fireStart(charger);
      const transaction = await charger.begin(await eventually(() => charger.starts[0]));
      await net.advance(1800);
      await transaction.sample(6000);
      await eventually(() => charger.stops.length > 0);
      const transactionInfo = { transactionId: transaction.transactionId, chargingState: "SuspendedEV" };
      await (charger.is16 ? charger.status(1, "SuspendedEV") : transaction.sample(6000, { transactionInfo }));
      await net.advance(8 * 3600);
      await transaction.end(6000);
      const { id, cost } = await net.reaches({ id: (await lastStart()).sessionId }, "settled");
      assert.equal(cost, String(chg(5)));
      assert.ok(BigInt((await getReceipt(driver, id)).unpaid) >= chg(48));
    });
  });
}

test("the free plug of a twin outlet does not show that another driver's car has left", async () => {
  const charger = await net.charger({ version: "2.0.1" });
  await chargeAndStay(charger, { token: stranger.token });
  await charger.reconnect();
  await charger.call("StatusNotification", {
    timestamp: net.now(),
    connectorStatus: "Available",
    evseId: 1,
    connectorId: 2,
  });
  await charger.status(1, "Occupied");
  assert.equal((await failureOf(await fireStart(charger))).code, "connectorBusy");
});

test("a vehicle stays paired through a transaction that its cable alone began", async () => {
  const [vehicle, charger] = [await newVehicle(), await net.charger({ version: "2.0.1" })];
  await charger.status(1, "Occupied");
  const charge = await charger.begin({ token: vehicle.mac });
  await net.advance(600);
  await charge.end(1000);
  await charger.begin({}, 1000);
  await vehicle.call("POST", "/actions", { kind: "start" });
  await eventually(() => charger.starts.length > 0);
});

test("a charger that went offline after a vehicle's charge does not keep its schedule at home from starting", async () => {
  const [vehicle, away, home] = [await newVehicle(), await net.charger(), await net.charger()];
  const charge = await away.begin({ token: vehicle.mac });
  await net.advance(600);
  await charge.end(1000);
  await away.status(1, "Finishing");
  await away.close();
  await eventually(() => !net.network.app.services.chargers.isOnline(away.id));
  await home.status(1, "Preparing");
  await fireStart(home, vehicle);
  await eventually(() => home.starts.length > 0);
});

test("a connector that was empty while a transaction waited for its cable does not show that its driver has left", async () => {
  const charger = await net.charger({ version: "2.0.1" });
  const charge = await charger.begin({ token: stranger.token });
  await net.advance(60);
  await charger.status(1, "Available");
  await charger.status(1, "Occupied");
  await charge.sample(0, { transactionInfo: { transactionId: charge.transactionId, chargingState: "Charging" } });
  await net.advance(600);
  await charge.end(1000);
  await charger.status(1, "Occupied");
  assert.match((await failureOf(await fireStart(charger))).detail, /Someone else has used/);
});

test("a stranger who tapped and never plugged in does not keep a schedule from starting", async () => {
  const charger = await net.charger({ version: "2.0.1" });
  await net.advance(60);
  const abandoned = await charger.begin({ token: stranger.token });
  await net.advance(120);
  await abandoned.end(0);
  await charger.status(1, "Occupied");
  assert.equal(await failureOf(await fireStart(charger)), null);
});

test("a free charge shows that someone else is there, even if its register proves no energy", async () => {
  const charger = await net.charger({ version: "2.0.1" });
  await charger.status(1, "Occupied");
  await net.command(charger, "start", { connectorId: 1 });
  await (await charger.begin(await eventually(() => charger.starts[0]))).end(0);
  assert.match((await failureOf(await fireStart(charger))).detail, /Someone else has used/);
});
