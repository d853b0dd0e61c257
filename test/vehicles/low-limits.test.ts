import assert from "node:assert/strict";
import { test } from "node:test";
import { request, signIn } from "../../backend/sdk/index.ts";
import { chg, eventually, startNetwork } from "../support/network.ts";
import { profileRequest } from "../support/power.ts";
import { OFF_PEAK, smartCharging } from "../support/smart-charging.ts";

const net = await startNetwork();
const { driver: newDriver, vehicle: newVehicle, pass, until } = smartCharging(net);
const BY_TIME = { perMinute: chg(1), idlePerMinute: chg(1) };
const near = (actual, expected, margin) =>
  assert.ok(Math.abs(actual - expected) <= margin, `${actual} is not near ${expected}`);

async function limitedCharger(more) {
  const charger = await net.charger({ tariff: BY_TIME, ...more });
  charger.answers.SetChargingProfile = { status: "Accepted" };
  return charger;
}
const limit = (charger, input) => net.command(charger, "set-power-limit", { unit: "kW", ...input });

async function addSite(charger, powerLimitW) {
  const owner = await signIn(net.client, charger.station.owner);
  await request(owner, "POST", "/api/owner/locations", { name: "Yard", powerLimitW, stationIds: [charger.id] });
  await pass(0);
}

/** A paid charge, which its charger says is in this state. */
async function plugIn(charger, state, connectorId = 1) {
  const session = await net.pay(charger, { connectorId, prepayment: 500 });
  const transaction = await charger.begin(session.start);
  const transactionInfo = { transactionId: transaction.transactionId, chargingState: state };
  await (charger.is16 ? charger.status(connectorId, state) : transaction.sample(0, { transactionInfo }));
  return async (energyWh = 0) => {
    await transaction.end(energyWh);
    const { chargingSeconds, idleSeconds, cost } = await net.reaches(session, "settled");
    return { billedSeconds: chargingSeconds + idleSeconds, cost };
  };
}

for (const [version, state] of [
  ["1.6", "SuspendedEV"],
  ["1.6", "Charging"],
  ["2.0.1", "SuspendedEV"],
]) {
  test(`OCPP ${version}: an hour at 3.5 kW on three phases is free, though the charger says ${state}`, async () => {
    const charger = await limitedCharger({ version });
    await limit(charger, { connectorId: 1, limit: 3.5 });
    const unplug = await plugIn(charger, state);
    await net.advance(3600);
    assert.equal((await unplug()).cost, "0");
  });
}

for (const [name, { ratedPowerW = 22_000, isPause, energyWh, ...input }] of Object.entries({
  "5.9 A": { limit: 5.9, unit: "A", isPause: true },
  "6 A": { limit: 6, unit: "A" },
  "3.5 kW on one phase": { limit: 3.5, phases: 1 },
  "3.5 kW at a 7.4 kW station": { limit: 3.5, ratedPowerW: 7400 },
  "1.3 kW at a 7.4 kW station": { limit: 1.3, ratedPowerW: 7400, isPause: true },
  "3.5 kW of DC": { limit: 3.5, ratedPowerW: 150_000 },
  "0.5 kW of DC": { limit: 0.5, ratedPowerW: 150_000, isPause: true },
  "3.5 kW that a car does draw": { limit: 3.5, energyWh: 3500 },
})) {
  test(`an hour under a limit of ${name} is ${isPause ? "free" : "billed"}`, async () => {
    const charger = await limitedCharger({ ratedPowerW });
    await limit(charger, input);
    const unplug = await plugIn(charger, "SuspendedEV");
    await net.advance(3600);
    near((await unplug(energyWh)).billedSeconds, isPause ? 0 : 3600, isPause ? 0 : 60);
  });
}

test("a profile's period counts with its own phases", async () => {
  const charger = await limitedCharger();
  const chargingSchedulePeriod = [
    { startPeriod: 0, limit: 2300, numberPhases: 1 },
    { startPeriod: 1200, limit: 2300 },
  ];
  const profile = profileRequest(1, "TxDefaultProfile", [], { schedule: { chargingSchedulePeriod } });
  await net.command(charger, "set-charging-profile", profile);
  const unplug = await plugIn(charger, "SuspendedEV");
  await net.advance(3600);
  near((await unplug()).billedSeconds, 1200, 60);
});

test("a station's maximum that is too low for two cars is a pause for as long as both are there", async () => {
  const charger = await limitedCharger();
  await limit(charger, { limit: 7 });
  const unplugFirst = await plugIn(charger, "SuspendedEV", 1);
  await net.advance(600);
  const unplugSecond = await plugIn(charger, "SuspendedEV", 2);
  await net.advance(3600);
  assert.equal((await unplugSecond()).cost, "0");
  await net.advance(600);
  await limit(charger, { limit: 8 });
  await net.advance(600);
  near((await unplugFirst()).billedSeconds, 1800, 60);
});

test("a neighbour that we hold back takes no share of the station's maximum", async () => {
  const charger = await limitedCharger();
  await limit(charger, { limit: 7 });
  await limit(charger, { connectorId: 2, limit: 0 });
  const unplugFirst = await plugIn(charger, "SuspendedEV", 1);
  const unplugSecond = await plugIn(charger, "SuspendedEV", 2);
  await net.advance(3600);
  near((await unplugFirst()).billedSeconds, 3600, 60);
  assert.equal((await unplugSecond()).cost, "0");
});

for (const version of ["1.6", "2.0.1"]) {
  test(`OCPP ${version}: two unknown cars take turns at a site of 7 kW all night, and pay only for their turns`, async () => {
    const charger = await net.virtualCharger({ version, tariff: BY_TIME });
    await addSite(charger, 7000);
    await until("18:01");
    const allowedW = async (connectorId) =>
      (await net.command(charger, "get-composite-schedule", { connectorId })).periods[0].powerW;
    const sessions = [];
    for (const connectorId of [1, 2]) {
      const driver = await newDriver({ sessionCap: 500 });
      const token = `${charger.id}-${connectorId}`;
      await request(driver, "POST", "/api/customer/cards", { token, name: "Card" });
      await charger.plugIn(connectorId, { powerW: 11_000, batteryWh: 100_000, stateOfChargePercent: 0 });
      assert.ok(await charger.tap(connectorId, token));
      sessions.push(await eventually(async () => (await request(driver, "GET", "/api/customer/sessions")).items[0]));
    }
    await pass(0, [charger]);

    // Longer than the turns that one plan holds.
    for (let turn = 0; turn < 32; turn++) {
      assert.deepEqual([await allowedW(1), await allowedW(2)], turn % 2 ? [0, 7000] : [7000, 0], `turn ${turn}`);
      await pass(900, [charger]);
    }
    for (const [index, session] of sessions.entries()) {
      await charger.unplug(index + 1);
      const { energyWh, chargingSeconds, idleSeconds } = await net.reaches(session, "settled");
      near(energyWh, 28_000, 250);
      near(chargingSeconds, (energyWh / 7000) * 3600, 5);
      assert.equal(idleSeconds, 0);
    }
  });
}

test("a vehicle that takes less than 6 A on three phases is offered that, for as long as it needs", async () => {
  const charger = await net.virtualCharger({ tariff: OFF_PEAK });
  const vehicle = await newVehicle(await newDriver(), { maxAcPowerW: 3000 });
  await until("18:00");
  await vehicle.plugInto(charger, 50, { powerW: 3000 });
  const { plan } = await vehicle.is("waitingForPrice");
  near(Date.parse(plan.finishesAt) - Date.parse(plan.resumesAt), 6 * 3600_000, 5000);
  const { periods } = await net.command(charger, "get-composite-schedule", { connectorId: 1 });
  assert.equal(Math.max(...periods.map(({ powerW }) => powerW)), 4140);
});
