import assert from "node:assert/strict";
import { once } from "node:events";
import { test } from "node:test";
import WebSocket from "ws";
import { request } from "../../backend/sdk/index.ts";
import { PASSWORD } from "../support/central-system.ts";
import { LOOPBACK, startListener } from "../support/listener.ts";
import { eventually, startNetwork } from "../support/network.ts";

const net = await startNetwork(LOOPBACK);
const get = ({ id }, path = "") => request(net.operator, "GET", `/api/owner/stations/${id}${path}`);
const openAlerts = async (charger) => (await get(charger, "/alerts?open=true")).items;
const openCodes = async (charger) => (await openAlerts(charger)).map(({ code, connectorId }) => [connectorId, code]);

function notifyEvent(charger, component, variable, actualValue, more) {
  const event = {
    eventId: 1,
    timestamp: net.now(),
    trigger: "Delta",
    eventNotificationType: "HardWiredNotification",
    component,
    variable: { name: variable },
    actualValue,
    ...more,
  };
  return charger.call("NotifyEvent", { generatedAt: net.now(), seqNo: 0, eventData: [event] });
}

test("an error code is one alert until its connector is well, and webhooks hear of both", async (t) => {
  const charger = await net.charger();
  const listener = await startListener(t);
  const { id } = await net.admin("/webhooks", { url: listener.url, events: ["alert.raised", "alert.cleared"] });
  t.after(() => request(net.operator, "DELETE", `/api/admin/webhooks/${id}`));

  const fault = { connectorId: 1, status: "Faulted", errorCode: "GroundFailure", info: "RCD", vendorErrorCode: "E17" };
  await charger.call("StatusNotification", fault);
  await charger.call("StatusNotification", fault);
  await charger.status(2, "Available");
  const [alert, ...others] = await openAlerts(charger);
  assert.partialDeepStrictEqual(alert, { connectorId: 1, code: "GroundFailure", detail: "RCD, E17", count: 2 });
  assert.match(alert.summary, /ground fault/);
  assert.deepEqual([others, (await get(charger)).openAlerts], [[], 1]);

  await charger.status(1, "Available");
  assert.deepEqual(await openAlerts(charger), []);
  await eventually(() => listener.requests.length === 2);
  const events = listener.requests.map(({ body }) => JSON.parse(body));
  assert.deepEqual(
    events.map(({ type, data }) => [type, data.id, data.clearedAt !== null]),
    [
      ["alert.raised", alert.id, false],
      ["alert.cleared", alert.id, true],
    ],
  );
});

for (const version of ["1.6", "2.0.1", "2.1"]) {
  test(`OCPP ${version}: a fault with no code, and security events, which their owner clears`, async () => {
    const charger = await net.charger({ version });
    await charger.status(2, "Faulted");
    await charger.call("SecurityEventNotification", { type: "StartupOfTheDevice", timestamp: net.now() });
    await charger.call("SecurityEventNotification", { type: "TamperDetectionActivated", timestamp: net.now() });
    assert.deepEqual(await openCodes(charger), [
      [0, "TamperDetectionActivated"],
      [2, "Faulted"],
    ]);
    await charger.status(2, "Available");
    const [{ id }] = await openAlerts(charger);
    const clear = ({ id: stationId }) =>
      request(net.operator, "POST", `/api/owner/stations/${stationId}/alerts/${id}/clear`);
    await assert.rejects(clear(await net.station()), { code: "unknownAlert" });
    assert.deepEqual(await clear(charger), await clear(charger));
    assert.deepEqual([await openAlerts(charger), (await get(charger, "/alerts")).items.length], [[], 3]);
  });
}

test("in OCPP 2.x a problem or a monitor raises an alert, and a watched value does not", async () => {
  const charger = await net.charger({ version: "2.0.1" });
  const [rcd, sensor] = [{ name: "RCD", evse: { id: 2 } }, { name: "TemperatureSensor" }];
  await notifyEvent(charger, rcd, "Tripped", "true", { techCode: "E17" });
  await notifyEvent(charger, sensor, "Temperature", "40", { trigger: "Periodic" });
  await notifyEvent(charger, sensor, "Temperature", "91", { trigger: "Alerting" });
  assert.partialDeepStrictEqual(await openAlerts(charger), [
    { connectorId: 0, summary: "Temperature sensor: Temperature", detail: "91" },
    { connectorId: 2, code: "RCD.Tripped", detail: "E17" },
  ]);
  await notifyEvent(charger, sensor, "Temperature", "60", { trigger: "Alerting", cleared: true });
  await notifyEvent(charger, rcd, "Tripped", "false");
  assert.deepEqual(await openAlerts(charger), []);
});

test("a sound plug does not clear the fault of its twin", async () => {
  const charger = await net.charger({ version: "2.0.1" });
  const plug = { timestamp: net.now(), evseId: 1, connectorId: 2, connectorStatus: "Faulted" };
  await charger.call("StatusNotification", plug);
  await charger.status(1, "Available");
  assert.deepEqual(await openCodes(charger), [[1, "Faulted"]]);
});

test("a station keeps 200 alerts, and gives up the cleared ones first", async () => {
  const charger = await net.charger({ strict: false });
  await charger.call("StatusNotification", { connectorId: 1, status: "Faulted", errorCode: "x".repeat(5000) });
  for (let count = 0; count < 210; count++) await charger.call("SecurityEventNotification", { type: "ResetOrReboot" });
  const { items, hasMore } = await get(charger, "/alerts?limit=200");
  assert.deepEqual([items.length, hasMore, await openCodes(charger)], [200, false, [[1, "x".repeat(100)]]]);
});

test("the owner sees why a login was refused, until the charger gets in", async () => {
  const charger = await net.charger();
  await charger.close();
  const attempts = [
    [`${charger.id}:not-the-password`, "ocpp1.6", "wrong password"],
    [`other:${PASSWORD}`, "ocpp1.6", "wrong login name"],
    [`${charger.id}:${PASSWORD}`, "ocpp1.5", "no subprotocol among ocpp1.6, ocpp2.0.1, ocpp2.1"],
  ];
  for (const [auth, subprotocol, reason] of attempts) {
    await once(new WebSocket(`${net.url.replace("http", "ws")}/ocpp/${charger.id}`, subprotocol, { auth }), "error");
    await eventually(async () => (await get(charger)).refusedLogin?.reason === reason, reason);
  }
  assert.equal((await get(charger)).refusedLogin.address, "127.0.0.1");
  assert.equal((await request(net.client, "GET", `/api/customer/stations/${charger.id}`)).refusedLogin, undefined);
  await charger.reconnect();
  await eventually(async () => (await get(charger)).refusedLogin === null);
});
