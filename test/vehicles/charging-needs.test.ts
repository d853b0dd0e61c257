import assert from "node:assert/strict";
import { test } from "node:test";
import { request, signIn } from "../../backend/sdk/index.ts";
import { eventually, startNetwork } from "../support/network.ts";
import { OFF_PEAK, smartCharging } from "../support/smart-charging.ts";

const net = await startNetwork();
const night = smartCharging(net);

async function chargerWithProfiles(more) {
  const charger = await net.charger({ version: "2.0.1", ...more });
  charger.answers.SetChargingProfile = { status: "Accepted" };
  return charger;
}

function stateNeeds(charger, evseId, { evMaxCurrent = 32, ...more } = {}) {
  const acChargingParameters = { energyAmount: 11_000, evMinCurrent: 6, evMaxCurrent, evMaxVoltage: 400 };
  const chargingNeeds = { requestedEnergyTransfer: "AC_three_phase", acChargingParameters, ...more };
  return charger.call("NotifyEVChargingNeeds", { evseId, chargingNeeds });
}

const limitOf = (charger, evse) =>
  charger
    .received("SetChargingProfile")
    .findLast(({ evseId, chargingProfile }) => evseId === evse && chargingProfile.transactionId)?.chargingProfile
    .chargingSchedule[0].chargingSchedulePeriod[0].limit;

test("a vehicle that states its needs is sent a profile, within the owner's limit", async () => {
  const charger = await chargerWithProfiles();
  assert.equal((await stateNeeds(charger, 1)).status, "Rejected");
  await net.command(charger, "set-power-limit", { connectorId: 1, limit: 9, unit: "kW" });
  await charger.begin((await net.pay(charger)).start);
  assert.equal((await stateNeeds(charger, 1)).status, "Accepted");
  assert.equal(await eventually(() => limitOf(charger, 1)), 9000);
});

test("at a limited site, what one vehicle cannot take goes to the other", async () => {
  const charger = await chargerWithProfiles();
  const owner = await signIn(net.client, charger.station.owner);
  await request(owner, "POST", "/api/owner/locations", { name: "Yard", stationIds: [charger.id], powerLimitW: 22_000 });
  for (const connectorId of [1, 2]) await charger.begin((await net.pay(charger, { connectorId })).start);
  await eventually(() => limitOf(charger, 1) === 11_000 && limitOf(charger, 2) === 11_000);
  await stateNeeds(charger, 1, { evMaxCurrent: 10 });
  await eventually(() => limitOf(charger, 1) === 6900 && limitOf(charger, 2) === 15_100);
});

test("the plan delivers the energy that the vehicle asks for, by the time that it will leave", async () => {
  await night.until("18:00");
  const charger = await chargerWithProfiles({ tariff: OFF_PEAK });
  const vehicle = await night.vehicle(await night.driver());
  await charger.begin({ token: vehicle.mac });
  const departureTime = new Date(night.nextMs("23:30")).toISOString();
  await stateNeeds(charger, 1, { departureTime });
  const { plan } = await vehicle.shows((view) => view.plan?.deadline === departureTime);
  assert.deepEqual([limitOf(charger, 1), plan.saving.energyWh], [0, 11_000]);
});
