import assert from "node:assert/strict";
import { test } from "node:test";
import { sitePricesWithin } from "../../backend/domain/power/energy-prices.ts";
import { request, signIn } from "../../backend/sdk/index.ts";
import { chg, startNetwork } from "../support/network.ts";
import { OFF_PEAK, smartCharging, timeZone } from "../support/smart-charging.ts";

const net = await startNetwork();
const { driver: newDriver, vehicle: newVehicle, pass, until, nextMs } = smartCharging(net);
const driver = await newDriver();
const inChg = (amount) => (Number(amount) / 1e18).toFixed(1);

async function addSite(more = {}) {
  const charger = await net.virtualCharger({ version: "2.0.1", tariff: OFF_PEAK });
  const owner = await signIn(net.client, charger.station.owner);
  const { id } = await request(owner, "POST", "/api/owner/locations", {
    name: "Depot",
    timeZone,
    stationIds: [charger.id],
    ...more,
  });
  return { charger, call: (method, path, body) => request(owner, method, `/api/owner/locations/${id}${path}`, body) };
}

test("a plan moves to the site's cheapest off-peak hours, at the same bill, and the owner sees what that saved", async () => {
  const { charger, call } = await addSite();
  await until("18:00");
  const vehicle = await newVehicle(driver, { batteryWh: 55_000 });
  await vehicle.plugInto(charger, 40);
  const before = (await vehicle.is("waitingForPrice")).plan;

  // The evening is cheapest of all for the site, but would cost the driver more.
  const daily = Array.from({ length: 24 }, (_, hour) =>
    String(chg(hour === 20 ? -0.1 : [2, 3].includes(hour) ? 0.05 : 0.3)),
  );
  await call("PUT", "/energy-prices", { daily });
  const twoMs = nextMs("02:00");
  const { plan } = await vehicle.shows((view) => Date.parse(view.plan.resumesAt) === twoMs);
  assert.deepEqual(
    [before, plan].map(({ saving }) => inChg(saving.cost)),
    ["4.4", "4.4"],
  );

  for (let hour = 0; hour < 12; hour++) await pass(3600, [charger]);
  await vehicle.shows((view) => view.plan.saving?.final);
  const { sessions, energyWh, cost, saved } = await call("GET", "/energy-saving");
  assert.deepEqual([sessions, Math.round(energyWh / 1000), inChg(cost), inChg(saved)], [1, 22, "1.1", "5.5"]);
});

test("a vehicle that cannot resume charges at once to its target, with no pause", async () => {
  const { charger } = await addSite({ powerLimitW: 11_000 });
  await until("18:00");
  const [bus, car] = [
    await newVehicle(driver, { canResume: false }),
    await newVehicle(driver, { smartCharging: { readyBy: "20:00" } }),
  ];
  await bus.plugInto(charger, 60);
  assert.equal((await bus.is("chargingToPlan")).plan.unbroken, true);
  await car.plugInto(charger, 60, { connectorId: 2 });
  for (let quarter = 0; quarter < 16; quarter++) await pass(900, [charger]);
  const { plan } = await bus.shows((view) => view.plan.saving?.final);
  const begun = plan.periods.slice(
    plan.periods.findIndex(({ powerW }) => powerW > 0),
    -1,
  );
  assert.deepEqual([plan.endReason, begun.filter(({ powerW }) => powerW === 0)], ["target", []]);
  assert.ok(Math.abs(plan.saving.energyWh - 12_000) < 3000, `${plan.saving.energyWh} Wh`);
});

test("vehicles with a least power take turns where a share would be below it", async () => {
  const { charger } = await addSite({ powerLimitW: 12_000 });
  await until("18:00");
  for (const connectorId of [1, 2]) {
    const van = await newVehicle(driver, { minPowerW: 7000, smartCharging: { enabled: false } });
    await van.plugInto(charger, 10, { connectorId });
    await pass(5);
  }
  const owner = await signIn(net.client, charger.station.owner);
  const { profiles } = await request(owner, "GET", `/api/owner/stations/${charger.id}/power`);
  const limits = profiles
    .filter(({ sessionId }) => sessionId)
    .flatMap(({ periods }) => periods.map(({ limit }) => limit));
  assert.deepEqual(new Set(limits), new Set([0, 11_000]));
});

test("daily prices follow the clocks when they change, and a single hour replaces its daily price", () => {
  const at = (time) => Date.parse(`2027-03-28T${time}Z`);
  const prices = {
    daily: Array.from({ length: 24 }, (_, hour) => BigInt(hour)),
    hours: [{ fromMs: at("02:30"), perKwh: -7n }],
  };
  const changes = sitePricesWithin(prices, timeZone, at("00:00"), at("04:00"));
  assert.deepEqual(
    changes.map(({ fromMs, perKwh }) => `${new Date(fromMs).toISOString().slice(11, 16)} ${perKwh}`),
    ["00:00 1", "01:00 3", "02:00 4", "02:30 -7", "03:30 5", "04:00 null"],
  );
});

test("a fleet file gives a vehicle's least power, and whether it can resume", async () => {
  const importing = (rows) =>
    request(
      driver,
      "POST",
      "/api/customer/vehicles/import",
      new Blob([`Name;Min power (kW);Can resume\n${rows}`], { type: "text/csv" }),
    );
  await assert.rejects(importing("Tram;4;perhaps"), /neither yes nor no/);
  await importing("Coach B;;\nCoach A;4,2;No");
  const { items } = await request(driver, "GET", "/api/customer/vehicles?search=Coach");
  assert.deepEqual(
    items.map(({ minPowerW, canResume }) => `${minPowerW} ${canResume}`),
    ["4200 false", "null true"],
  );
});

test("a least power that is meant for fast chargers does not keep a vehicle from a slow one", async () => {
  const { charger } = await addSite({ powerLimitW: 10_000 });
  const van = await newVehicle(driver, { minPowerW: 20_000, maxDcPowerW: 150_000, smartCharging: { enabled: false } });
  await van.plugInto(charger, 20);
  await pass(5, [charger]);
  await pass(1800, [charger]);
  await van.shows(({ session }) => session.energyWh > 4500);
});

test("the time under an owner's limit below a vehicle's least power is free", async () => {
  const charger = await net.charger({ tariff: { perKwh: chg(0.4), idlePerMinute: chg(0.1) } });
  charger.answers.SetChargingProfile = { status: "Accepted" };
  await net.command(charger, "set-power-limit", { connectorId: 1, limit: 5, unit: "kW" });
  const van = await newVehicle(driver, { minPowerW: 7000, smartCharging: { enabled: false } });
  const charge = await charger.begin({ token: van.mac });
  await pass(0);
  await charger.status(1, "SuspendedEV");
  await pass(3600);
  await charge.sample(0);
  const { session } = await van.call("GET", "/charging");
  const { idleSeconds } = await net.admin(`/sessions/${session.id}`);
  assert.ok(idleSeconds < 120, `${idleSeconds} seconds of an hour were idle`);
});

test("a newcomer is offered only what a deadline, or a charger that is offline, leaves of a site", async () => {
  const offerAt = async ({ id }) =>
    (await request(net.client, "GET", `/api/customer/stations/${id}/power?connectorId=2`)).periods;
  const { charger, call } = await addSite({ powerLimitW: 11_000 });
  await until("18:00");
  const car = await newVehicle(driver, { smartCharging: { readyBy: "21:00" } });
  await car.plugInto(charger, 20);
  await car.shows(({ plan }) => plan?.shortfall);
  const [now, later] = await offerAt(charger);
  assert.deepEqual([now.powerW, later.powerW, Date.parse(later.from) >= nextMs("21:00")], [0, 5500, true]);

  await charger.unplug(1);
  const away = await net.charger({ owner: charger.station.owner.address });
  await away.close();
  await call("PATCH", "", { powerLimitW: 50_000, stationIds: [charger.id, away.id] });
  await pass(5, [charger]);
  assert.deepEqual(
    (await offerAt(charger)).map(({ powerW }) => powerW),
    [6000],
  );
  const { site, schedule } = await request(net.operator, "GET", `/api/owner/stations/${charger.id}/power`);
  assert.equal(schedule.periods[0].powerW, 6000);
  assert.deepEqual(site.keptFor, [{ stationId: away.id, powerW: 44_000 }]);
});
