import assert from "node:assert/strict";
import { test } from "node:test";
import { FREE_TARIFF } from "../../../backend/domain/pricing/tariff.ts";
import { stopSession } from "../../../backend/sdk/index.ts";
import { cardHolder } from "../../support/card-holder.ts";
import { chg, startNetwork } from "../../support/network.ts";

const net = await startNetwork();
const at = (seconds) => new Date(net.network.clock.nowMs() + seconds * 1000).toISOString();

/** The demo's clock also runs by itself, so a time is a few seconds longer than the test has advanced it. */
async function assertMinutes(session, name, minutes) {
  const usage = await net.reaches(session, "settled");
  assert.equal(Math.round(usage[name] / 60), minutes);
}

async function parkedCharge() {
  const charger = await net.charger({ tariff: { perKwh: chg(1), idlePerMinute: chg(0.5) } });
  const paid = await net.pay(charger);
  const charge = await charger.begin(paid.start);
  await charger.status(1, "Charging");
  await net.advance(1800);
  await charge.sample(5000);
  await charger.status(1, "SuspendedEV");
  return { charger, paid, charge };
}

for (const [clock, timestamp] of [
  ["an hour slow", () => at(-3600)],
  ["unset", () => "1970-01-01T00:10:00Z"],
]) {
  test(`a card at a charger that is online, and whose clock is ${clock}, pays from now and at today's price`, async () => {
    const { token, sessions } = await cardHolder(net, 300, 200, 300);
    const charger = await net.charger({ tariff: { perMinute: chg(2) } });
    await charger.call("Authorize", { idTag: token });
    await net.advance(7200);
    const { chain, deployment } = net.network;
    const tariffId = await chain.createTariff(deployment.contract, {
      ...FREE_TARIFF,
      startFee: chg(1),
      perMinute: chg(1),
    });
    await net.send(charger.station.owner, "setStationTariff", charger.station.key, tariffId);
    await net.advance(1200);

    const start = { connectorId: 1, idTag: token, meterStart: 0, timestamp: timestamp() };
    const { transactionId } = await charger.call("StartTransaction", start);
    await net.advance(1800);
    await charger.call("StopTransaction", { transactionId, meterStop: 5000, timestamp: at(0) });
    const [session] = await sessions();
    assert.equal(session.tariffId, tariffId);
    await assertMinutes(session, "chargingSeconds", 30);
  });
}

test("a boot frees only the time since the last heartbeat", async () => {
  const { charger, paid, charge } = await parkedCharge();
  for (let beat = 0; beat < 4; beat++) await net.advance(900).then(() => charger.call("Heartbeat", {}));
  await charger.close();
  await net.advance(1200);
  await charger.connect();
  await charger.call("BootNotification", { chargePointVendor: "Acme", chargePointModel: "Twin" });
  await charger.status(1, "SuspendedEV");
  await net.advance(300);
  await charge.end(5000);
  await assertMinutes(paid, "idleSeconds", 65);
});

test("the owner's stop ends the idle time, though the driver had asked for a stop before", async () => {
  const { charger, paid, charge } = await parkedCharge();
  await stopSession(paid.bearer, paid.id);
  await net.advance(120);
  await net.command(charger, "stop", { connectorId: 1 });
  await net.advance(3600);
  await charge.end(5000);
  await assertMinutes(paid, "idleSeconds", 2);
});
