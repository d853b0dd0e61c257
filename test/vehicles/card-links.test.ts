import assert from "node:assert/strict";
import { test } from "node:test";
import { request, signIn } from "../../backend/sdk/index.ts";
import { cardHolder, uid } from "../support/card-holder.ts";
import { present, untilCue } from "../support/card-links.ts";
import { startNetwork } from "../support/network.ts";

const net = await startNetwork();
const LINKS = "/api/customer/card-links";

async function begin(client, { id: stationId }, more = {}) {
  const { id } = await request(client, "POST", LINKS, { name: "New", stationId, ...more });
  return async () => {
    const { state, count, failure } = await request(client, "GET", `${LINKS}/${id}`);
    return `${failure ?? state} ${count}`;
  };
}
const tokensOf = async (client) =>
  (await request(client, "GET", "/api/customer/cards")).items.map(({ token }) => token);

for (const version of ["1.6", "2.0.1"]) {
  test(`a card that is tapped on four cues is linked, and pays only from then on, in OCPP ${version}`, async () => {
    const [charger, { client }, token] = [await net.charger({ version }), await cardHolder(net), uid()];
    const state = await begin(client, charger);
    for (const expected of ["wait 1", "wait 2", "wait 3", "linked 4"]) {
      await untilCue(net, charger.id);
      assert.notEqual(await present(charger, token), "Accepted");
      assert.equal(await state(), expected);
    }
    assert.ok((await tokensOf(client)).includes(token));
    assert.equal(await present(charger, token), "Accepted");
  });
}

test("a stranger's card is not captured, however they tap it", async () => {
  const charger = await net.charger();
  const strangers = {
    "timedOut 1": (tap) => tap().then(() => net.advance(60)),
    "tooEarly 1": async (tap) => {
      for (let count = 0; count < 10; count++) await tap().then(() => net.advance(2));
    },
    "anotherWasRead 1": (tap) =>
      tap()
        .then(() => untilCue(net, charger.id))
        .then(() => present(charger, uid())),
  };
  for (const [expected, behave] of Object.entries(strangers)) {
    const [{ client }, token] = [await cardHolder(net), uid()];
    const state = await begin(client, charger);
    await behave(() => present(charger, token));
    assert.equal(await state(), expected);
    assert.equal((await tokensOf(client)).length, 1);
  }
});

test("a card that a wallet has linked, or one at another station, counts for nothing", async () => {
  const [charger, elsewhere, { client }, other] = [
    await net.charger(),
    await net.charger(),
    await cardHolder(net),
    await cardHolder(net),
  ];
  await request(other.client, "PATCH", `/api/customer/cards/${other.card.id}`, { blocked: true });
  const state = await begin(client, charger);
  await present(charger, other.token);
  await present(elsewhere, uid());
  assert.equal(await state(), "present 0");
  await assert.rejects(begin(other.client, charger), { code: "linkUnderWay" });
});

test("a car is linked by plugging it in three times. One that stays plugged in counts once", async () => {
  const [charger, { client }] = [await net.charger(), await cardHolder(net)];
  const { id: vehicleId } = await request(client, "POST", "/api/customer/vehicles", { name: "Van" });
  const state = await begin(client, charger, { kind: "vehicle", connectorId: 2, vehicleId });
  for (const expected of ["wait 1", "wait 2", "linked 3"]) {
    await untilCue(net, charger.id);
    await charger.status(2, "Preparing");
    await present(charger, "VID:02AB00000009");
    await net.advance(5);
    await present(charger, "VID:02AB00000009");
    assert.equal(await state(), expected);
    await charger.status(2, "Available");
  }
  const { ports } = await request(client, "GET", `/api/customer/vehicles/${vehicleId}`);
  assert.deepEqual(
    ports.map(({ macAddress }) => macAddress.replaceAll(":", "")),
    ["02AB00000009"],
  );
});

test("guessing is limited: it needs a deposit, a free connector, and has five tries an hour", async () => {
  const [charger, { client }] = [await net.charger(), await cardHolder(net)];
  await assert.rejects(begin(await signIn(net.client, await net.driver(0)), charger), { code: "noDeposit" });
  await charger.status(1, "Preparing");
  await assert.rejects(begin(client, charger, { kind: "vehicle", connectorId: 1 }), { code: "connectorBusy" });
  for (let count = 0; count < 5; count++) await begin(client, charger);
  await assert.rejects(begin(client, charger), { code: "tooManyCardLinks" });
  await net.advance(3601);
  assert.equal(await (await begin(client, charger))(), "present 0");
});

test("a stranger's car that waits at the next connector is not captured", async () => {
  const [charger, { client }] = [await net.charger(), await cardHolder(net)];
  const state = await begin(client, charger, { kind: "vehicle", connectorId: 1 });
  await charger.status(2, "Preparing");
  await present(charger, "VID:02CAFE000001");
  assert.equal(await state(), "anotherCarWaits 0");
  await assert.rejects(begin(client, charger, { kind: "vehicle", connectorId: 1 }), { code: "connectorBusy" });
});

for (const version of ["1.6", "2.0.1"]) {
  test(`a tap counts at a charger that starts without asking, and a car nearby does not disturb it, in OCPP ${version}`, async () => {
    const [charger, { client }] = [await net.charger({ version }), await cardHolder(net)];
    const state = await begin(client, charger);
    await (await charger.begin({ token: uid() })).end(0);
    await present(charger, "02CAFE000002");
    assert.equal(await state(), "wait 1");
  });
}
