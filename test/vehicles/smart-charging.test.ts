import assert from "node:assert/strict";
import { test } from "node:test";
import { getReceipt, request, signIn, verifyReceipt } from "../../backend/sdk/index.ts";
import { LOOPBACK, startListener } from "../support/listener.ts";
import { chg, eventually, startNetwork } from "../support/network.ts";
import { OFF_PEAK, smartCharging, timeZone } from "../support/smart-charging.ts";

const net = await startNetwork(LOOPBACK);
const { driver: newDriver, vehicle: newVehicle, pass, until, nextMs } = smartCharging(net);
const driver = await newDriver();
const ACCEPTS = { SetChargingProfile: { status: "Accepted" }, ClearChargingProfile: { status: "Accepted" } };
const near = (actual, expected, margin) =>
  assert.ok(Math.abs(Number(actual) - Number(expected)) <= Number(margin), `${actual} is not near ${expected}`);
const settled = async (vehicle) => {
  const view = await vehicle.shows(({ plan }) => plan?.saving?.final);
  return { view, session: await net.reaches(view.session, "settled") };
};
const periodsOf = ({ csChargingProfiles }) =>
  csChargingProfiles.chargingSchedule.chargingSchedulePeriod.map(({ limit }) => limit);

for (const version of ["1.6", "2.0.1"]) {
  test(`OCPP ${version}: plugged in at 18:00, it is at its target by 07:00 for the off-peak price, and the saving is real`, async () => {
    const tariff = { ...OFF_PEAK, startFee: chg(1), perMinute: chg(0.01), idlePerMinute: chg(1) };
    const charger = await net.virtualCharger({ version, tariff });
    const owner = await signIn(net.client, charger.station.owner);
    await request(owner, "POST", "/api/owner/locations", {
      name: "Home",
      powerLimitW: 22_000,
      stationIds: [charger.id],
    });
    const vehicle = await newVehicle(driver);
    // It takes the same energy at once, from the same time of day.
    const twin = await newVehicle(driver, { smartCharging: { enabled: false } });
    await until("18:00");
    const offPeakMs = nextMs("22:00");
    await vehicle.plugInto(charger, 30);
    const waiting = await vehicle.is("waitingForPrice");
    assert.equal(Date.parse(waiting.plan.resumesAt), offPeakMs);
    assert.equal(waiting.pluggedInChargerId, charger.id);
    assert.equal(waiting.location.name, "Home");
    const { connectors } = await request(owner, "GET", `/api/owner/stations/${charger.id}`);
    assert.deepEqual(
      connectors.map((one) => one.pluggedInVehicleId),
      [vehicle.id, null],
    );
    const told = await request(net.client, "GET", `/api/customer/stations/${charger.id}`);
    assert.ok(!JSON.stringify(told).includes(vehicle.id));

    await until("23:00", [charger]);
    assert.equal((await vehicle.is("chargingToPlan")).chargeRateW, 11_000);
    // One jump, with no reading before the server judges it.
    await net.advance(8 * 3600);
    await charger.tick();
    const { view, session } = await settled(vehicle);
    assert.deepEqual([view.percent, view.plan.endReason, view.pluggedInChargerId], [80, "target", null]);
    const { receipt, usage } = await getReceipt(driver, session.id).then((receipt) => ({
      receipt,
      usage: receipt.evidence.usage,
    }));
    assert.equal((await verifyReceipt(receipt, net.network.app.services.client)).valid, true);
    near(usage.energyWh, 30_000, 5);
    assert.deepEqual([usage.offPeakWh, usage.idleSeconds], [usage.energyWh, 0]);
    near(usage.chargingSeconds, (30 / 11) * 3600, 2);
    const byTime = (BigInt(usage.chargingSeconds) * chg(0.01)) / 60n;
    assert.equal(BigInt(session.cost), chg(1) + (BigInt(usage.energyWh) * chg(0.2)) / 1000n + byTime);
    near(waiting.plan.saving.saved, view.plan.saving.saved, chg(0.01));

    const plain = await net.virtualCharger({ version, tariff });
    await until("18:00");
    await twin.plugInto(plain, 100 - usage.energyWh / 600, { staysWhenFull: false });
    const atOnce = (await twin.is("charging")).session;
    await pass(3 * 3600, [plain]);
    const difference = BigInt((await net.reaches(atOnce, "settled")).cost) - BigInt(session.cost);
    near(difference, chg(6), chg(0.01));
    assert.equal(BigInt(view.plan.saving.saved), difference);
  });
}

test("a charger that reads once all night and blames the vehicle for our pause is billed off-peak, with no idle time", async () => {
  const charger = await net.charger({ tariff: { ...OFF_PEAK, idlePerMinute: chg(1), perMinute: chg(0.05) } });
  Object.assign(charger.answers, ACCEPTS);
  const vehicle = await newVehicle(driver);
  await until("18:00");
  const transaction = await charger.begin({ token: vehicle.mac });
  const unplanned = await vehicle.shows(({ interventions }) => interventions.length > 0);
  assert.deepEqual(unplanned.capabilities.smartCharging, { isCapable: false, interventions: ["giveStateOfCharge"] });
  await vehicle.call("PUT", "/state-of-charge", { percent: 30 });
  await vehicle.is("waitingForPrice");
  await charger.status(1, "SuspendedEV");
  await until("22:00");
  await charger.status(1, "Charging");
  assert.deepEqual(charger.stops, []);
  await pass((30 / 11) * 3600 + 60);
  await transaction.sample(30_000);
  await eventually(() => charger.stops.length > 0);
  await transaction.end(30_000);
  const { session } = await settled(vehicle);
  const receipt = await getReceipt(driver, session.id);
  // Only the moments before the plan arrived count as peak time.
  near(receipt.evidence.usage.offPeakWh, 30_000, 100);
  assert.equal(receipt.evidence.usage.idleSeconds, 0);
  assert.equal((await verifyReceipt(receipt, net.network.app.services.client)).valid, true);
  assert.ok(charger.received("SetChargingProfile").length <= 2, "a wait for the state of charge, and the plan");

  // It is still plugged in, so a command can start it again.
  await charger.status(1, "Finishing");
  const started = await vehicle.call("POST", "/actions", { kind: "start" });
  assert.equal(started.state, "pending");
  const again = await charger.begin(await eventually(() => charger.starts[0]), 30_000);
  assert.equal((await vehicle.call("GET", `/actions/${started.id}`)).state, "confirmed");
  const stopped = await vehicle.call("POST", "/actions", { kind: "stop" });
  assert.equal(stopped.state, "pending");
  await again.end(30_000);
  assert.equal((await vehicle.call("GET", `/actions/${stopped.id}`)).state, "confirmed");
  await charger.status(1, "Available");
  assert.equal((await vehicle.call("POST", "/actions", { kind: "start" })).failureReason.code, "notPluggedIn");
});

test("the minimum comes first, then charge now, the plan again, a stay's target, the flag, and an early end", async () => {
  const charger = await net.virtualCharger({ version: "2.1", tariff: OFF_PEAK });
  const vehicle = await newVehicle(driver, { smartCharging: { minimumPercent: 20 } });
  await until("18:00");
  await vehicle.plugInto(charger, 10);
  await vehicle.is("chargingToMinimum");
  await until("19:00", [charger]);
  assert.equal((await vehicle.is("waitingForPrice")).percent, 20);
  await vehicle.call("PUT", "/charge-now");
  await vehicle.is("chargingNow");
  await pass(3600, [charger]);
  await vehicle.call("DELETE", "/charge-now");
  near((await vehicle.is("waitingForPrice")).percent, 38, 1);

  const times = { arrival: net.now().replace(/\.\d+/, ""), departure: new Date(nextMs("23:00")).toISOString() };
  const stay = { kind: "stay", vehicleId: vehicle.id, timeZone, targetPercent: 100, ...times };
  const { id } = await request(driver, "POST", "/api/customer/schedules", stay);
  const hurried = await vehicle.shows(({ plan }) => plan.scheduleId === id);
  assert.deepEqual([hurried.state, hurried.plan.shortfall.cause], ["chargingToPlan", "deadline"]);
  await request(driver, "DELETE", `/api/customer/schedules/${id}`);
  await vehicle.is("waitingForPrice");

  const flag = (value) =>
    request(net.operator, "PATCH", `/api/admin/stations/${charger.id}/flags`, { flags: { smartCharging: value } });
  await flag(false);
  assert.equal((await vehicle.is("charging")).plan, null);
  await flag(null);
  await vehicle.is("waitingForPrice");
  await charger.unplug(1);
  assert.equal((await settled(vehicle)).view.plan.endReason, "unplugged");
});

test("a vehicle that takes half the power that it should is planned longer, across a restart", async () => {
  const charger = await net.virtualCharger({ tariff: OFF_PEAK });
  const vehicle = await newVehicle(driver);
  await until("21:00");
  await vehicle.plugInto(charger, 30, { powerW: 5500 });
  const first = await vehicle.is("waitingForPrice");
  await net.network.restart();
  await eventually(() => net.network.app.services.chargers.isOnline(charger.id));
  await until("23:00", [charger]);
  const { plan } = await vehicle.shows((view) => view.plan.finishesAt !== first.plan.finishesAt);
  near(Date.parse(plan.finishesAt), Date.parse(first.plan.resumesAt) + (30 / 5.5) * 3600_000, 300_000);
  await until("07:00", [charger]);
  assert.equal((await settled(vehicle)).view.percent, 80);
});

test("a cap that cannot pay for the target is named, and ends the plan early", async () => {
  const charger = await net.virtualCharger({ tariff: OFF_PEAK });
  const vehicle = await newVehicle(await newDriver({ sessionCap: 3 }));
  await until("21:00");
  await vehicle.plugInto(charger, 30);
  const { plan, interventions } = await vehicle.is("waitingForPrice");
  assert.deepEqual([plan.shortfall.cause, interventions[0].code], ["budget", "raiseSessionCap"]);
  near(plan.shortfall.missingWh, 15_000, 300);
  await until("07:00", [charger]);
  const { view, session } = await settled(vehicle);
  assert.equal(view.plan.endReason, "budget");
  near(session.cost, chg(3), chg(0.05));
});

test("a plan is sent in parts to a charger that holds few periods, and a refusal is told", async () => {
  const charger = await net.charger({ tariff: OFF_PEAK });
  const configurationKey = [{ key: "ChargingScheduleMaxPeriods", readonly: true, value: "3" }];
  Object.assign(charger.answers, {
    GetConfiguration: { configurationKey },
    SetChargingProfile: { status: "Rejected" },
  });
  const vehicle = await newVehicle(driver, { smartCharging: { minimumPercent: 20 } });
  await until("18:00");
  await vehicle.call("PUT", "/state-of-charge", { percent: 10 });
  const transaction = await charger.begin({ token: vehicle.mac });
  await vehicle.shows(({ interventions }) => interventions[0]?.code === "chargerRefusesPlans");
  Object.assign(charger.answers, ACCEPTS);
  await pass(60);
  await vehicle.is("chargingToMinimum");
  assert.deepEqual(periodsOf(charger.received("SetChargingProfile").at(-1)), [11_000, 0, 0]);
  await pass(3600);
  await transaction.sample(6000);
  await eventually(() => periodsOf(charger.received("SetChargingProfile").at(-1)).join() === "0,11000,0");
  await transaction.end(6000);
});

test("a start fires once within its limit, across a restart, and one that is missed or cannot be paid says why", async () => {
  const charger = await net.charger();
  await until("20:00");
  const add = (who, connectorId) =>
    request(who, "POST", "/api/customer/schedules", {
      kind: "start",
      stationId: charger.id,
      connectorId,
      timeZone,
      rule: "FREQ=DAILY",
      start: new Date(nextMs("23:00")).toISOString(),
      spendingLimit: `${chg(7)}`,
    });
  const penniless = await signIn(net.client, await net.driver(0));
  const [own, unpaid] = [await add(driver, 1), await add(penniless, 2)];
  const lastStart = async (who, { id }) => (await request(who, "GET", `/api/customer/schedules/${id}`)).lastStart;
  await until("23:01");
  const transaction = await charger.begin(await eventually(() => charger.starts[0]));
  const fired = await lastStart(driver, own);
  assert.equal(fired.state, "confirmed");
  assert.equal((await net.admin(`/sessions/${fired.sessionId}`)).budget, `${chg(7)}`);
  assert.equal((await lastStart(penniless, unpaid)).failureReason.code, "topUpDeposit");
  await transaction.end(0);
  await charger.status(1, "Available");

  await net.network.restart();
  await charger.reconnect();
  await pass(60);
  assert.equal((await lastStart(driver, own)).id, fired.id);
  await net.network.restart(() => net.network.clock.advance(26 * 3600));
  await charger.reconnect();
  await pass(0);
  assert.equal((await lastStart(driver, own)).failureReason.code, "missed");
  assert.equal(charger.starts.length, 1);
});

const addStay = (vehicle, arrivalMs, hours, more = {}) =>
  request(driver, "POST", "/api/customer/schedules", {
    kind: "stay",
    vehicleId: vehicle.id,
    timeZone,
    targetPercent: 80,
    ...more,
    arrival: new Date(arrivalMs).toISOString(),
    departure: new Date(arrivalMs + hours * 3600_000).toISOString(),
  });

test("a stay that outlasts a deposit's session is planned to end an hour before its 72 hours do", async () => {
  const charger = await net.virtualCharger({ tariff: OFF_PEAK });
  // So slow that it needs 60 hours, of which only 24 can be off-peak.
  const vehicle = await newVehicle(driver, { batteryWh: 120_000, maxAcPowerW: 1000 });
  await addStay(vehicle, nextMs("18:00"), 7 * 24);
  await until("18:00");
  await vehicle.plugInto(charger, 30, { powerW: 1000 });
  const { plan, session } = await vehicle.shows((view) => view.plan?.finishesAt);
  const { createdAt } = await net.admin(`/sessions/${session.id}`);
  near(Date.parse(plan.deadline), Date.parse(createdAt) + 71 * 3600_000, 60_000);
  assert.deepEqual([plan.cutShort, plan.shortfall], [true, null]);
  assert.ok(Date.parse(plan.finishesAt) <= Date.parse(plan.deadline), plan.finishesAt);
  await pass(71 * 3600, [charger]);
  const { view } = await settled(vehicle);
  assert.deepEqual([view.percent, view.plan.endReason], [80, "target"]);
});

test("the driver's endpoint is asked at the start and every 15 minutes, and its answer moves the plan", async (t) => {
  let level = 30;
  const car = await startListener(t, (response) => response.end(JSON.stringify({ level })));
  const charger = await net.charger({ tariff: OFF_PEAK });
  Object.assign(charger.answers, ACCEPTS);
  const vehicle = await newVehicle(driver);
  await vehicle.call("PUT", "/charge-endpoint", { url: car.url, path: "level", unit: "percent" });
  await until("18:00");
  const offPeakMs = nextMs("22:00");
  const needs = (kwh) =>
    vehicle.shows(({ plan }) => Math.abs(Date.parse(plan?.finishesAt) - offPeakMs - (kwh / 11) * 3600_000) < 60_000);
  level = 40;
  const transaction = await charger.begin({ token: vehicle.mac });
  await needs(24);
  level = 60;
  await pass(10 * 60);
  assert.equal(car.requests.length, 2);
  await pass(5 * 60);
  await needs(12);
  await transaction.end(0);
  await pass(30 * 60);
  assert.equal(car.requests.length, 3);
});

test("a stay begins a session for a vehicle that is still plugged in, and none for one that has left", async () => {
  const charger = await net.charger({ tariff: OFF_PEAK });
  Object.assign(charger.answers, ACCEPTS);
  const [parked, gone] = [await newVehicle(driver), await newVehicle(driver)];
  await until("12:00");
  for (const [vehicle, connectorId, status] of [
    [parked, 1, "Finishing"],
    [gone, 2, "Available"],
  ]) {
    await (await charger.begin({ token: vehicle.mac, connectorId })).end(0);
    await charger.status(connectorId, status);
    await addStay(vehicle, nextMs("18:00"), 13, { arrivalPercent: 50 });
  }
  await until("18:01");
  const transaction = await charger.begin(await eventually(() => charger.starts[0]));
  const { plan } = await parked.is("waitingForPrice");
  near(Date.parse(plan.finishesAt), nextMs("22:00") + (18 / 11) * 3600_000, 60_000);
  await gone.is("unplugged");
  assert.deepEqual(
    charger.starts.map(({ connectorId }) => connectorId),
    [1],
  );
  await transaction.end(0);
});
