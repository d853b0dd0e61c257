import assert from "node:assert/strict";
import { test } from "node:test";
import { DAY_MS, MINUTE_MS } from "../../../backend/domain/time/units.ts";
import { startFaultyNetwork } from "../../support/faulty-chain.ts";
import { chg, eventually } from "../../support/network.ts";

const HOUR_MS = 60 * MINUTE_MS;
let skewMs = 0;
/** The server's clock alone is wrong. The chain and the chargers keep the true time. */
const clock = { nowMs: () => net.network.clock.nowMs() + skewMs };
const { net, proxy, restart, balanceOf } = await startFaultyNetwork();

const errorMs = () => net.network.app.services.clock.nowMs() - net.network.clock.nowMs();
const health = async () => (await (await fetch(`${net.url}/api/health`)).json()).checks.clock;
const warning = () => eventually(async () => (await health()).detail);

function startWith(startSkewMs, whileDown) {
  return restart({ clock }, async () => {
    skewMs = startSkewMs;
    await whileDown?.();
  });
}

async function begin(tariff) {
  const charger = await net.charger({ tariff });
  const paid = await net.pay(charger);
  const charge = await charger.begin(paid.start);
  await charger.status(1, "Charging");
  return { charger, paid, charge };
}

/** Half an hour at 1 CHG a minute, and the few seconds that the test itself takes. */
async function assertHalfHourBilled(paid) {
  const { cost, chargingSeconds, holdReasons } = await net.reaches(paid, "settled");
  assert.deepEqual([Math.floor(chargingSeconds / 60), holdReasons], [30, []]);
  assert.equal(BigInt(cost), (chg(1) * BigInt(chargingSeconds)) / 60n);
  assert.equal(await balanceOf(paid.driver), chg(1000) - BigInt(cost));
}

for (const [name, { stepMs, isUndone, says }] of Object.entries({
  "four days ahead for a moment": { stepMs: 4 * DAY_MS, isUndone: true, says: /3456\d\d seconds ahead/ },
  "four days ahead for good": { stepMs: 4 * DAY_MS, says: /3456\d\d seconds ahead/ },
  "an hour back": { stepMs: -HOUR_MS, says: /3[56]\d\d seconds behind/ },
})) {
  test(`a clock that steps ${name} changes no bill and ends no session`, async () => {
    await startWith(0);
    const { charger, paid, charge } = await begin({ perMinute: chg(1) });
    await net.advance(600);
    await charge.sample(2000);

    skewMs = stepMs;
    await net.network.app.catchUp();
    assert.match(await warning(), says);
    if (isUndone) {
      skewMs = 0;
      await eventually(async () => (await health()).status === "ok");
    }
    await net.advance(1200);
    assert.deepEqual(charger.stops, []);
    await charge.end(6000);
    await assertHalfHourBilled(paid);
  });
}

for (const [name, startSkewMs] of Object.entries({ ahead: 4 * DAY_MS, behind: -4 * DAY_MS })) {
  test(`a server that starts with its clock four days ${name} goes by the chain's time`, async () => {
    await startWith(0);
    const { charger, paid, charge } = await begin({ perMinute: chg(1) });
    await startWith(startSkewMs, () => net.network.clock.advance(600));
    await charger.reconnect();
    await charge.sample(2100);
    await charger.status(1, "Charging");
    assert.match(await warning(), new RegExp(name));
    await net.advance(1200);
    assert.deepEqual(charger.stops, []);
    await charge.end(6000);
    await assertHalfHourBilled(paid);
  });
}

test("after a sleep the step is taken once the chain confirms it", async () => {
  await startWith(0);
  proxy.fault = () => "error";
  await net.advance(7200);
  assert.equal(Math.round(errorMs() / HOUR_MS), -2);
  proxy.fault = () => undefined;
  await net.network.app.catchUp();
  assert.equal(Math.round(Math.abs(errorMs()) / MINUTE_MS), 0);
});

test("a wrong clock that had to be believed expires nothing, and the charge is paid", async () => {
  await startWith(0);
  const { paid, charge } = await begin({ perKwh: chg(1) });
  await net.advance(1800);
  await charge.sample(6000);
  await startWith(4 * DAY_MS, () => {
    proxy.fault = () => "error";
  });
  await net.network.app.catchUp();
  proxy.fault = () => undefined;
  assert.equal((await net.reaches(paid, "settled")).cost, String(chg(6)));
  assert.equal(await balanceOf(paid.driver), chg(994));

  await net.network.app.catchUp();
  await net.advance(10);
  assert.match(await warning(), /new blocks are 345\d\d\d seconds old/);
});
