import assert from "node:assert/strict";
import { test } from "node:test";
import { getReceipt, request, signIn } from "../../backend/sdk/index.ts";
import { eventually, startNetwork } from "../support/network.ts";
import { OFF_PEAK, smartCharging } from "../support/smart-charging.ts";

const net = await startNetwork();
const { driver: newDriver, vehicle: newVehicle, pass, until, nextMs } = smartCharging(net);
const driver = await newDriver({ amount: 600 });
const account = await net.driver(0);
const owner = await signIn(net.client, account);
const addSite = (powerLimitW, chargers) =>
  request(owner, "POST", "/api/owner/locations", {
    name: "Depot",
    powerLimitW,
    stationIds: chargers.map(({ id }) => id),
  });

test("twenty vehicles behind one limit all meet their deadlines, and the meters never show more than the limit", async (t) => {
  const [limitW, chargers, fleet] = [55_000, [], []];
  for (const version of ["1.6", "2.0.1", "2.1", "1.6"])
    chargers.push(await net.virtualCharger({ version, tariff: OFF_PEAK, owner: account.address, connectors: 5 }));
  await addSite(limitW, chargers);
  const { chargers: central } = net.network.app.services;
  const calls = t.mock.method(central, "call");
  await until("18:00");

  // 576 kWh, of the 715 that the limit lets through by 07:00. Those who come last leave first.
  for (let index = 0; index < 20; index++) {
    const readyBy = ["07:00", "06:00", "03:00", "23:30"][Math.floor(index / 5)];
    const vehicle = await newVehicle(driver, { smartCharging: { readyBy } });
    await vehicle.plugInto(chargers[index % 4], 30 + (index % 5), { connectorId: 1 + Math.floor(index / 4) });
    fleet.push({ vehicle, deadlineMs: nextMs(readyBy), needWh: (50 - (index % 5)) * 600 });
    await pass(30);
  }
  for (let hour = 0; hour < 13; hour++) await pass(3600, chargers);

  const stretches = [];
  let offPeakWh = 0;
  for (const { vehicle, deadlineMs, needWh } of fleet) {
    const { session, plan } = await vehicle.shows((view) => view.plan?.saving?.final);
    const { readings, usage } = (await getReceipt(driver, session.id)).evidence;
    const inTime = readings.findLast(({ at }) => Date.parse(at) <= deadlineMs);
    assert.ok(inTime.energyWh >= needWh - 300, `${inTime.energyWh} of ${needWh} Wh by the deadline`);
    assert.equal(plan.endReason, "target");
    offPeakWh += usage.offPeakWh;
    for (const [index, to] of readings.slice(1).entries()) {
      const [fromMs, toMs] = [Date.parse(readings[index].at), Date.parse(to.at)];
      // Registers count whole watt-hours.
      const powerW = (Math.max(0, to.energyWh - readings[index].energyWh - 1) * 3_600_000) / (toMs - fromMs || 1);
      stretches.push({ fromMs, toMs, powerW });
    }
  }
  const totalW = (atMs) =>
    stretches.reduce((sum, it) => sum + (it.fromMs <= atMs && atMs < it.toMs ? it.powerW : 0), 0);
  const peakW = Math.max(...stretches.map(({ fromMs }) => totalW(fromMs)));
  assert.ok(peakW <= limitW && peakW > 0.99 * limitW, `${peakW} W at most`);
  assert.ok(offPeakWh > 0.99 * 8 * limitW, `${offPeakWh} Wh off-peak`);
  const payloads = calls.mock.calls.map((call) => call.arguments[2].payload);
  const sent = payloads.filter((it) => (it.csChargingProfiles ?? it.chargingProfile)?.transactionId).length;
  t.diagnostic(`${sent} profiles, ${Math.round(peakW)} W at most, ${offPeakWh} Wh off-peak`);
  // A vehicle needs a first plan. The arrival or departure of another may lower that plan and then raise it, and a
  // reading changes nothing. Of each pair of vehicles, one sees the other arrive, and one sees the other leave.
  const pairs = (fleet.length * (fleet.length - 1)) / 2;
  const eventsSeen = 2 * pairs;
  assert.ok(sent >= fleet.length && sent <= fleet.length + 2 * eventsSeen, `${sent} profiles`);
});

test("nobody is raised before the others have given way, and a charger that is offline or refuses keeps its share", async () => {
  const [first, second] = [
    await net.charger({ owner: account.address }),
    await net.charger({ owner: account.address }),
  ];
  const allowedW = new Map();
  const totalsW = [];
  let refuses = false;
  for (const charger of [first, second]) {
    charger.answers.ClearChargingProfile = { status: "Accepted" };
    charger.answers.SetChargingProfile = ({ connectorId, csChargingProfiles: profile }) => {
      if (refuses && charger === first) return { status: "Rejected" };
      if (profile.transactionId)
        allowedW.set(`${charger.id}/${connectorId}`, profile.chargingSchedule.chargingSchedulePeriod[0].limit);
      totalsW.push([...allowedW.values()].reduce((sum, powerW) => sum + powerW, 0));
      return { status: "Accepted" };
    };
  }
  const shares = (...powersW) =>
    eventually(
      () => `${[...allowedW.values()]}` === `${powersW}`,
      () => `${powersW}: ${[...allowedW]}`,
    );
  const site = await addSite(18_000, [first, second]);
  await pass(0);
  const holds = first
    .received("SetChargingProfile")
    .map(({ connectorId, csChargingProfiles: it }) => [
      connectorId,
      it.chargingProfilePurpose,
      it.chargingSchedule.chargingSchedulePeriod[0].limit,
    ]);
  assert.deepEqual(holds, [
    [1, "TxDefaultProfile", 0],
    [2, "TxDefaultProfile", 0],
  ]);

  // An owner's default goes below the hold, and caps the plan.
  await net.command(second, "set-power-limit", { connectorId: 2, limit: 20, unit: "kW" });
  const levels = new Map(
    second.received("SetChargingProfile").map(({ csChargingProfiles: it }) => [it.chargingProfileId, it.stackLevel]),
  );
  assert.deepEqual([levels.get(900_002), levels.get(906_002)], [0, 1]);

  const start = async (charger, connectorId) => charger.begin((await net.pay(charger, { connectorId })).start);
  await start(first, 1);
  await shares(18_000);
  await start(second, 1);
  await shares(9000, 9000);
  await first.close();
  await eventually(() => !net.network.app.services.chargers.isOnline(first.id));
  await start(second, 2);
  await shares(9000, 4500, 4500);
  refuses = true;
  await first.connect();
  const asked = first.received("SetChargingProfile").length;
  await first.call("Heartbeat", {});
  await eventually(() => first.received("SetChargingProfile").length > asked);
  await pass(0);
  await shares(9000, 4500, 4500);
  refuses = false;
  await pass(900);
  await shares(6000, 6000, 6000);
  assert.equal(Math.max(...totalsW), 18_000);

  await request(owner, "PATCH", `/api/owner/locations/${site.id}`, { powerLimitW: null });
  await eventually(() => first.received("ClearChargingProfile").length === 3);
  assert.deepEqual(
    (await request(owner, "GET", `/api/owner/stations/${first.id}/power`)).profiles.filter(({ id }) => id < 906_000),
    [],
  );
});

/** With the ids of the profiles that it holds, and what it waits for before it accepts one. */
async function holdingCharger() {
  const charger = Object.assign(await net.charger({ owner: account.address }), { held: new Map(), gate: undefined });
  charger.answers.SetChargingProfile = async ({ csChargingProfiles: { chargingProfileId, chargingSchedule } }) => {
    if ((await charger.gate) === "refuse") return { status: "Rejected" };
    charger.held.set(chargingProfileId, chargingSchedule.chargingSchedulePeriod[0].limit);
    return { status: "Accepted" };
  };
  charger.answers.ClearChargingProfile = ({ id }) => ({ status: charger.held.delete(id) ? "Accepted" : "Unknown" });
  return charger;
}
const holds = ({ held }, ...limitsW) =>
  eventually(
    () => `${[...held.values()]}` === `${limitsW}`,
    () => `${limitsW}: ${[...held]}`,
  );
const changeSite = ({ id }, changes) => request(owner, "PATCH", `/api/owner/locations/${id}`, changes);

test("a charger that boots gets its defaults of zero again, and counts at its rated power until it takes them", async () => {
  const [rebooting, busy] = [await holdingCharger(), await holdingCharger()];
  await addSite(50_000, [rebooting, busy]);
  await busy.begin((await net.pay(busy)).start);
  await holds(busy, 0, 0, 22_000);
  await holds(rebooting, 0, 0);
  await pass(0);
  rebooting.held.clear();
  await rebooting.boot();
  await holds(rebooting, 0, 0);
  await pass(0);

  rebooting.held.clear();
  rebooting.gate = "refuse";
  await rebooting.boot();
  await holds(busy, 0, 0, 6000);
  rebooting.gate = undefined;
  await pass(900);
  await holds(rebooting, 0, 0);
  await holds(busy, 0, 0, 22_000);
});

test("the defaults of zero go when the station leaves or the limit does, also if the charger is away and boots", async () => {
  const [leaving, staying, away] = [await holdingCharger(), await holdingCharger(), await holdingCharger()];
  const site = await addSite(18_000, [leaving, staying, away]);
  for (const charger of [leaving, staying, away]) await holds(charger, 0, 0);
  await changeSite(site, { stationIds: [staying.id, away.id] });
  await holds(leaving);
  await pass(0);
  assert.deepEqual([staying.held.size, away.held.size], [2, 2]);

  await away.close();
  await changeSite(site, { powerLimitW: null });
  await holds(staying);
  await away.connect();
  await away.boot();
  await pass(900);
  await holds(away);
});

test("a limit that is removed while its defaults are on their way leaves none behind", async () => {
  const [slow, quick] = [await holdingCharger(), await holdingCharger()];
  const { promise, resolve } = Promise.withResolvers();
  slow.gate = promise;
  const site = await addSite(18_000, [slow, quick]);
  await holds(quick, 0, 0);
  await changeSite(site, { powerLimitW: null });
  await eventually(() => quick.received("ClearChargingProfile").length === 2);
  resolve();
  for (let round = 0; round < 3; round++) await pass(900);
  await holds(slow);
  assert.deepEqual([slow.received("SetChargingProfile").length, quick.received("SetChargingProfile").length], [2, 2]);
});
