import assert from "node:assert/strict";
import { test } from "node:test";
import { getStation } from "../../backend/sdk/index.ts";
import { chg, eventually, startNetwork } from "../support/network.ts";

const net = await startNetwork();
const { control } = net.network.chain;

/** Replaces the blocks that `act` causes with empty ones. */
async function thenLost(act) {
  const { client } = net.network.app.services;
  const before = await client.getBlockNumber();
  await act();
  await control.request({ method: "anvil_reorg", params: [Number((await client.getBlockNumber()) - before), []] });
  await net.network.app.catchUp();
}

test("a station's change that leaves the chain leaves the view", async () => {
  const station = await net.station();
  const tariffId = async () => (await getStation(net.client, station.id)).tariff.id;
  await thenLost(async () => {
    await net.send(station.owner, "setStationTariff", station.key, 2);
    assert.equal(await tariffId(), 2);
  });
  assert.equal(await tariffId(), station.tariffId);
});

test("a start and a settlement that leave the chain are sent again, and take effect once", async () => {
  const [charger, driver] = [await net.charger(), await net.driver()];
  let paid;
  await thenLost(async () => {
    paid = await net.pay(charger, { driver });
  });
  await eventually(async () => (await net.balanceOf(driver)) === chg(900));

  const charge = await charger.begin(paid.start);
  await net.advance(1800);
  await thenLost(async () => {
    await charge.end(6000);
    await net.reaches(paid, "settled");
  });
  await net.reaches(paid, "settled");
  assert.deepEqual([await net.balanceOf(driver), charger.starts.length], [chg(994), 1]);
  const { solvent, earnings } = await net.admin("/solvency");
  assert.deepEqual([solvent, earnings], [true, `${chg(6)}`]);
});
