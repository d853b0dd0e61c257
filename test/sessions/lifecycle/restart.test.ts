import assert from "node:assert/strict";
import { test } from "node:test";
import { getSession, startSession } from "../../../backend/sdk/index.ts";
import { findPendingAttempts } from "../../../backend/store/chain/transactions.ts";
import { chg, eventually, startNetwork } from "../../support/network.ts";

const net = await startNetwork();
const { network } = net;

/** Restarts while the oracle's next transaction is stored and sent, and the node loses it. */
async function restartAroundSending(cause) {
  const { control } = network.chain;
  await control.setAutomine(false);
  const result = await cause();
  const { hash } = await eventually(async () => (await findPendingAttempts(network.app.services.store.db))[0]);
  await network.restart(async () => {
    await control.dropTransaction({ hash });
    await control.setAutomine(true);
  });
  return result;
}

test("a restart at each stage of a charge loses nothing, and takes the money once", async () => {
  const [charger, driver] = [await net.charger(), await net.driver()];
  const wanted = { stationId: charger.id, connectorId: 1, prepayment: chg(50) };
  const paid = await restartAroundSending(() => startSession(net.client, driver, wanted));
  await net.reaches(paid, "starting");
  await charger.reconnect();
  const charge = await charger.begin(await eventually(() => charger.starts[0]), 500);
  await net.advance(1200);
  await charge.sample(3500);

  await network.restart(() => network.clock.advance(1200));
  assert.equal((await getSession({ url: net.url, token: paid.token }, paid.id)).energyWh, 3000);
  await charger.reconnect();
  await restartAroundSending(() => charge.end(7500));

  assert.equal((await net.reaches(paid, "settled")).energyWh, 7000);
  assert.equal(await net.balanceOf(driver), chg(993));
  assert.deepEqual(await net.read("claimable", charger.station.owner.address), [chg(7), chg(0.21)]);
});

test("a cut-off that fell due while the server was down is sent when it returns", async () => {
  const charger = await net.charger({ tariff: { perMinute: chg(1) } });
  const charge = await charger.begin((await net.pay(charger, { prepayment: 10 })).start);
  await network.restart(() => network.clock.advance(700));
  await charger.reconnect();
  assert.equal(await eventually(() => charger.stops[0]), charge.transactionId);
});

test("a session that expired while the server was down is returned to its driver", async () => {
  const charger = await net.charger();
  const paid = await net.pay(charger);
  await charger.begin(paid.start);
  await network.restart(() => network.clock.advance(73 * 3600));
  const { cost, refund } = await net.reaches(paid, "expired");
  assert.deepEqual([cost, refund, await net.balanceOf(paid.driver)], ["0", `${chg(100)}`, chg(1000)]);
});
