import assert from "node:assert/strict";
import { test } from "node:test";
import { request } from "../../../backend/sdk/index.ts";
import { cardHolder, uid } from "../../support/card-holder.ts";
import { startNetwork } from "../../support/network.ts";

const net = await startNetwork();

/** Gives the reply, and whether the message was stored with no job of its own. */
async function send(t, message) {
  await net.advance(60);
  const { mock } = t.mock.method(net.network.app.services.store, "writeReading");
  const reply = await message();
  mock.restore();
  return { reply, isQuick: mock.callCount() === 1 && (await mock.calls[0].result) };
}

test("samples with no transaction id are taken quickly, and go to whichever charge runs at their connector", async (t) => {
  const [charger, first, next] = [await net.charger(), await cardHolder(net), await cardHolder(net)];
  const sample = (connectorId, wh) => () =>
    charger.call("MeterValues", {
      connectorId,
      meterValue: [{ timestamp: net.now(), sampledValue: [{ value: String(wh) }] }],
    });
  await charger.begin({ token: first.token }, 1000);
  await send(t, sample(1, 1100));
  assert.equal((await send(t, sample(1, 1200))).isQuick, true);
  assert.equal((await send(t, sample(2, 1300))).isQuick, false);

  // The first charge's stop is lost.
  await charger.begin({ token: next.token }, 1200);
  for (const wh of [1250, 1300, 1350]) await send(t, sample(1, wh));
  const energies = [first, next].map(async ({ sessions }) => (await sessions())[0].energyWh);
  assert.deepEqual(await Promise.all(energies), [200, 150]);
});

test("a card that is named in each event is answered by its present standing", async (t) => {
  const [charger, holder] = [await net.charger({ version: "2.0.1" }), await cardHolder(net)];
  const charge = await charger.begin({ token: holder.token });
  let energyWh = 0;
  async function event() {
    energyWh += 100;
    const named = { idToken: { idToken: holder.token, type: "ISO14443" } };
    const { reply, isQuick } = await send(t, () => charge.sample(energyWh, named));
    return [reply.idTokenInfo.status, reply.totalCost, isQuick];
  }
  await event();
  assert.deepEqual(await event(), ["Accepted", 0.2, true]);

  const expiresAt = new Date(Date.parse(net.now()) + 220_000).toISOString();
  await request(holder.client, "PATCH", `/api/customer/cards/${holder.card.id}`, { expiresAt });
  assert.deepEqual(await event(), ["Accepted", 0.3, false]);
  await event();
  assert.deepEqual(await event(), ["Accepted", 0.5, true]);
  assert.deepEqual(await event(), ["Expired", 0.6, false]);
});

test("linking another card leaves the driver's running charge alone", async (t) => {
  const [charger, holder] = [await net.charger(), await cardHolder(net)];
  const charge = await charger.begin({ token: holder.token });
  await request(holder.client, "POST", "/api/customer/cards", { token: uid(), name: "Spare" });
  assert.equal((await send(t, () => charge.sample(100))).isQuick, true);
});
