import assert from "node:assert/strict";
import { test } from "node:test";
import { chg, eventually, startNetwork } from "../../support/network.ts";

const net = await startNetwork();
const codes = ({ holdReasons }) => holdReasons.map(({ code }) => code);
const decide = ({ id }, ruling) => net.admin(`/sessions/${id}/decide`, ruling);

/** 3 kWh are proven, and then the stop reads 0. */
async function heldSession(options) {
  const charger = await net.charger({ tariff: { startFee: chg(1), perKwh: chg(1) } });
  const paid = await net.pay(charger, options);
  const charge = await charger.begin(paid.start, 40_000);
  await net.advance(1500);
  await charge.sample(43_000);
  await net.advance(1500);
  await charge.end(0);
  const held = await net.reaches(paid, "held");
  assert.deepEqual([codes(held), held.energyWh], [["registerFell"], 3000]);
  return paid;
}

for (const [ruling, cost] of [
  [{ action: "accept" }, 4],
  [{ action: "change", usage: { energyWh: 5500 }, note: "From the charger's own log" }, 6.5],
  [{ action: "waive" }, 0],
]) {
  test(`an operator's ${ruling.action} settles a held session at ${cost} CHG, once`, async () => {
    const paid = await heldSession();
    await decide(paid, ruling);
    await assert.rejects(decide(paid, ruling), { code: "notHeld" });
    await net.reaches(paid, "settled");
    assert.equal(await net.balanceOf(paid.driver), chg(1000 - cost));
  });
}

test("a change beyond what the station could deliver is refused, and a session left alone settles after a day", async () => {
  const paid = await heldSession();
  await assert.rejects(decide(paid, { action: "change", usage: { energyWh: 90_000 } }), { code: "implausibleUsage" });
  await net.advance(23 * 3600);
  await net.reaches(paid, "held");
  await net.advance(3600);
  assert.equal((await net.reaches(paid, "settled")).cost, `${chg(4)}`);
});

test("a held session settles shortly before its expiry, if that comes first", async () => {
  const paid = await heldSession({ lifetimeSeconds: 7200 });
  await net.advance(7200 - 3000 - 800);
  assert.equal((await net.reaches(paid, "settled")).cost, `${chg(4)}`);
});

test("a free connector with no stop holds the session, and the late stop releases it", async () => {
  const charger = await net.charger();
  const paid = await net.pay(charger);
  const charge = await charger.begin(paid.start, 100);
  await net.advance(900);
  await charge.sample(2100);
  await net.advance(900);
  const timestamp = net.now();
  await charger.status(1, "Available");
  await net.advance(601);
  const held = await net.reaches(paid, "held");
  assert.deepEqual([codes(held), held.energyWh], [["missingStop"], 2000]);

  await charge.end(4100, { timestamp });
  const settled = await net.reaches(paid, "settled");
  assert.deepEqual([codes(settled), settled.energyWh], [[], 4000]);
});

test("a charger that is never heard of again is told to stop before the expiry, and paid what it proved", async () => {
  const charger = await net.charger();
  const paid = await net.pay(charger, { lifetimeSeconds: 7200 });
  const charge = await charger.begin(paid.start);
  await net.advance(600);
  await charge.sample(1000);
  await net.advance(7200 - 600 - 1700);
  await eventually(() => charger.stops[0]);
  await net.advance(900);
  const settled = await net.reaches(paid, "settled");
  assert.deepEqual([settled.stopReason, codes(settled), settled.cost], ["expiry", ["missingStop"], `${chg(1)}`]);
});

test("a report that the contract refuses is held, and can be sent again", async () => {
  const charger = await net.charger();
  const paid = await net.pay(charger);
  const charge = await charger.begin(paid.start);
  await net.advance(3600);
  // As if the rated power had fallen on the chain while the report was on its way.
  await net.send("registrar", "setStationRatedPower", charger.station.key, 100);
  await net.network.app.services.store.write(({ db }) =>
    db.updateTable("admissions").set({ ratedPowerW: 22_000 }).where("key", "=", charger.station.key).execute(),
  );
  await charge.end(10_000);
  assert.deepEqual(codes(await net.reaches(paid, "held")), ["refusedByChain"]);

  await net.send("registrar", "setStationRatedPower", charger.station.key, 22_000);
  await decide(paid, { action: "accept" });
  assert.equal((await net.reaches(paid, "settled")).energyWh, 10_000);
});
