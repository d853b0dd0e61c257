import assert from "node:assert/strict";
import { test } from "node:test";
import { follow } from "../../backend/sdk/follow.ts";
import { request } from "../../backend/sdk/index.ts";
import { createCapture } from "../../backend/stations/message-log/capture.ts";
import { findStation } from "../../backend/store/stations/stations.ts";
import { eventually, startNetwork } from "../support/network.ts";

const net = await startNetwork();
const pathOf = ({ id }, query = {}) => `/api/owner/stations/${id}/messages?${new URLSearchParams(query)}`;
const read = (charger, query?) => request(net.operator, "GET", pathOf(charger, query));
const logged = (charger, query, count) =>
  eventually(async () => {
    const { items } = await read(charger, query);
    return items.length === count && items;
  });
const stored = ({ id }) =>
  net.network.app.services.store.db.selectFrom("messageLog").selectAll().where("stationId", "=", id).execute();

for (const version of ["1.6", "2.0.1"]) {
  test(`both directions are logged with no secret on disk, in OCPP ${version}`, async () => {
    const charger = await net.charger({ version });
    const action = charger.is16 ? "ChangeConfiguration" : "SetVariables";
    const password = "a-very-secret-password";
    // The calls that configure it after its boot must not get the answer below, which quotes the password.
    await eventually(
      async () => (await findStation(net.network.app.services.store.db, charger.id)).cutOffBlind !== null,
    );
    const { start } = await net.pay(charger);
    await (await charger.begin(start)).sample(0);
    const variable = {
      attributeValue: password,
      component: { name: "SecurityCtrlr" },
      variable: { name: "BasicAuthPassword" },
    };
    const payload = charger.is16 ? { key: "AuthorizationKey", value: password } : { setVariableData: [variable] };
    charger.answers[action] = () => Promise.reject(new Error(`cannot take ${password}`));
    await net.network.app.services.chargers.call(charger.id, version, { action, payload });

    const [reply] = await logged(charger, { search: "CANNOT TAKE [hidden]" }, 1);
    assert.deepEqual([reply.direction, reply.kind, reply.action], ["in", "error", action]);
    const boot = await logged(charger, { action: "BootNotification" }, 2);
    assert.deepEqual(
      boot.map(({ direction, kind }) => `${direction} ${kind}`),
      ["out result", "in call"],
    );
    assert.match(boot[1].text, /"Acme"/);
    const disk = JSON.stringify(await stored(charger));
    assert.ok(!disk.includes(password) && !disk.includes(start.token) && disk.includes(`…${start.token.slice(-4)}`));
  });
}

test("it is live, and can be filtered and paged", async (t) => {
  const charger = await net.charger();
  const stream = follow(net.operator, pathOf(charger, { action: "Heartbeat" }), { signal: t.signal });
  assert.deepEqual((await stream.next()).value.items, []);
  for (let count = 0; count < 3; count++) await charger.call("Heartbeat", {});
  for await (const { items } of stream) if (items.length === 6) break;

  const first = await read(charger, { action: "Heartbeat", direction: "in", limit: 2 });
  const rest = await read(charger, { action: "Heartbeat", direction: "in", before: first.items[1].id });
  assert.deepEqual([first.items.length, first.hasMore, rest.items.length, rest.hasMore], [2, true, 1, false]);
  assert.ok(first.actions.includes("StatusNotification"));
  for (const query of [{ search: "%" }, { search: "heartbeat", routine: false }])
    assert.deepEqual((await read(charger, query)).items, []);
});

test("a station's log is bounded in bytes, and routine messages push out no others", async () => {
  const charger = await net.charger({ strict: false });
  const bytesOf = async (isRoutine) =>
    (await stored(charger))
      .filter((row) => row.isRoutine === isRoutine)
      .reduce((sum, { text }) => sum + text.length, 0);
  await logged(charger, { action: "StatusNotification" }, 4);
  for (let round = 0; round < 2; round++) {
    for (let count = 0; count < 7; count++) await charger.call("Heartbeat", { round, padding: "x ".repeat(8000) });
    await logged(charger, { search: `"round":${round}` }, 7);
  }
  await charger.call("DataTransfer", { vendorId: "last" });
  await logged(charger, { action: "DataTransfer" }, 2);
  assert.ok((await bytesOf(1)) <= (128 + 48) * 1024 && (await bytesOf(1)) > 100 * 1024);
  await logged(charger, { action: "BootNotification" }, 2);

  await net.advance(15 * 86_400);
  await logged(charger, {}, 0);
});

test("under a flood whole exchanges are left out and counted, except at a station that is watched", () => {
  const { tap, take } = createCapture(Date.now, (id) => id === "watched");
  const exchange = (stationId, action) => {
    tap(stationId, true, { kind: "call", id: "1", action }, "[]");
    tap(stationId, false, { kind: "result", id: "1" }, "[]");
  };
  for (let station = 0; station < 1000; station++) exchange(`S${station}`, "MeterValues");
  exchange("watched", "MeterValues");
  exchange("S998", "StopTransaction");
  const batch = take();
  assert.equal(batch.length, 2 * (25 + 2));
  assert.deepEqual(
    batch.slice(-4).map(({ stationId, skippedBefore }) => `${stationId} ${skippedBefore}`),
    ["watched 0", "watched 0", "S998 2", "S998 0"],
  );

  for (let count = 0; count < 1000; count++) exchange("watched", "DataTransfer");
  exchange("S1", "DataTransfer");
  assert.equal(take().length, 2 * (50 + 1));

  for (let count = 0; count < 50; count++) tap("S1", true, { kind: "call", id: "1" }, "x".repeat(200_000));
  exchange("S2", "DataTransfer");
  assert.equal(take().at(-1).stationId, "S2");
});
