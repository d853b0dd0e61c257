import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { createRPCError } from "ocpp-rpc";
import { follow } from "../../backend/sdk/follow.ts";
import { getStation, request } from "../../backend/sdk/index.ts";
import { VERSIONS } from "../support/central-system.ts";
import { eventually, startNetwork } from "../support/network.ts";

const net = await startNetwork();
const OK = { status: "Accepted" };
const FILE = "https://files.example/2.4.1.bin";
const [NOON, NOON_UTC] = ["2031-05-01T14:00:00+02:00", "2031-05-01T12:00:00.000Z"];
const pathOf = ({ id }) => `/api/owner/stations/${id}`;
const read = (charger, path = "") => request(net.operator, "GET", pathOf(charger) + path);
const shows = (charger, ...statuses) =>
  eventually(
    async () => `${(await getStation(net.client, charger.id)).connectors.map((it) => it.status)}` === `${statuses}`,
  );

/** A command and its input, and the action, payload and answer that they come to in 1.6, and then in 2.x. */
const CASES = [
  ["restart", {}, ["Reset", { type: "Soft" }], ["Reset", { type: "OnIdle" }]],
  ["restart", { when: "now", hard: true }, ["Reset", { type: "Hard" }], ["Reset", { type: "Immediate" }]],
  [
    "set-availability",
    { available: false },
    ["ChangeAvailability", { connectorId: 0, type: "Inoperative" }],
    ["ChangeAvailability", { operationalStatus: "Inoperative" }],
  ],
  [
    "set-availability",
    { available: true, connectorId: 2 },
    ["ChangeAvailability", { connectorId: 2, type: "Operative" }],
    ["ChangeAvailability", { operationalStatus: "Operative", evse: { id: 2 } }],
  ],
  [
    "unlock",
    { connectorId: 2 },
    ["UnlockConnector", { connectorId: 2 }, { status: "Unlocked" }],
    ["UnlockConnector", { evseId: 2, connectorId: 1 }, { status: "Unlocked" }],
  ],
  [
    "trigger-message",
    { message: "status", connectorId: 1 },
    ["TriggerMessage", { requestedMessage: "StatusNotification", connectorId: 1 }],
    ["TriggerMessage", { requestedMessage: "StatusNotification", evse: { id: 1, connectorId: 1 } }],
  ],
  [
    "reserve",
    { connectorId: 2, durationMinutes: 30, token: "04AA" },
    ["ReserveNow", { reservationId: 2, connectorId: 2, idTag: "04AA" }],
    ["ReserveNow", { id: 2, evseId: 2, idToken: { idToken: "04AA", type: "ISO14443" } }],
  ],
  ["cancel-reservation", { connectorId: 2 }, ["CancelReservation", { reservationId: 2 }]],
  [
    "update-firmware",
    { url: FILE, retrieveAt: NOON },
    ["UpdateFirmware", { location: FILE, retrieveDate: NOON_UTC }, {}],
    ["UpdateFirmware", { firmware: { location: FILE, retrieveDateTime: NOON_UTC } }],
  ],
  [
    "update-firmware",
    { url: FILE, signed: { certificate: "PEM", signature: "c2ln" } },
    ["SignedUpdateFirmware", { firmware: { signingCertificate: "PEM", signature: "c2ln" } }],
    ["UpdateFirmware", { firmware: { signingCertificate: "PEM", signature: "c2ln" } }],
  ],
  [
    "get-diagnostics",
    { url: FILE, from: NOON },
    ["GetDiagnostics", { location: FILE, startTime: NOON_UTC }, { fileName: "a.log" }],
    ["GetLog", { logType: "DiagnosticsLog", log: { oldestTimestamp: NOON_UTC } }, { ...OK, filename: "a.log" }],
  ],
  ["get-diagnostics", { url: FILE, log: "security" }, ["GetLog", { logType: "SecurityLog" }, { ...OK, filename: "a" }]],
  [
    "set-local-list",
    { cards: [{ token: "04:aa" }, { token: "04BB", blocked: true }] },
    [
      "SendLocalList",
      { listVersion: 8, localAuthorizationList: [{ idTag: "04AA" }, { idTagInfo: { status: "Blocked" } }] },
    ],
    [
      "SendLocalList",
      {
        versionNumber: 8,
        localAuthorizationList: [{ idToken: { idToken: "04AA" } }, { idTokenInfo: { status: "Blocked" } }],
      },
    ],
  ],
  ["set-local-list", { cards: [] }, ["SendLocalList", { updateType: "Full" }]],
  ["clear-cache", {}, ["ClearCache", {}]],
  [
    "data-transfer",
    { vendorId: "Acme", data: { led: 1 } },
    ["DataTransfer", { vendorId: "Acme", data: '{"led":1}' }],
    ["DataTransfer", { vendorId: "Acme", data: { led: 1 } }],
  ],
];

for (const version of VERSIONS) {
  const is16 = version === "1.6";

  describe(`a strict charger of OCPP ${version}`, () => {
    test("gets each command in its own words", async () => {
      const charger = await net.charger({ version });
      charger.answers.GetLocalListVersion = is16 ? { listVersion: 7 } : { versionNumber: 7 };
      assert.deepEqual(await net.command(charger, "get-local-list-version"), { version: 7 });
      for (const [name, input, in16, in2 = in16] of CASES) {
        const [action, payload, answer = OK] = is16 ? in16 : in2;
        charger.answers[action] = answer;
        charger.calls = [];
        assert.equal((await net.command(charger, name, input)).status, answer.status ?? "Accepted", name);
        assert.equal(charger.received(action).length, 1, name);
        assert.partialDeepStrictEqual(charger.received(action)[0], payload);
      }
    });

    test("has each failure named", async () => {
      const charger = await net.charger({ version });
      const restart = () => net.command(charger, "restart");
      await assert.rejects(restart(), { status: 409, code: "unsupported", message: /does not support Reset/ });
      charger.answers.Reset = {
        status: "Rejected",
        ...(!is16 && { statusInfo: { reasonCode: "FwUpdateInProgress" } }),
      };
      await assert.rejects(restart(), {
        code: "rejected",
        message: is16 ? /Rejected/ : /Rejected: FwUpdateInProgress/,
      });
      charger.answers.Reset = () => Promise.reject(createRPCError("InternalError", "relay stuck"));
      await assert.rejects(restart(), { code: "rejected", message: /InternalError: relay stuck/ });
      await assert.rejects(net.command(charger, "restart", { when: "soon" }), { status: 400, message: /^when/ });
      if (is16) {
        const long = { connectorId: 1, durationMinutes: 5, token: "A".repeat(21) };
        await assert.rejects(net.command(charger, "reserve", long), {
          status: 400,
          message: /idTag.*20.*Nothing was sent/,
        });
        assert.deepEqual(charger.received("ReserveNow"), []);
        await assert.rejects(net.command(charger, "trigger-message", { message: "transaction" }), /OCPP 1.6 has no/);
      }
      charger.answers.Reset = () => new Promise(() => void charger.close());
      await assert.rejects(restart(), { status: 504, code: "noAnswer" });
      await assert.rejects(restart(), { status: 409, code: "stationOffline" });
    });

    test("has its firmware's progress stored, and streamed", async () => {
      const charger = await net.charger({ version });
      charger.answers.UpdateFirmware = is16 ? {} : OK;
      await net.command(charger, "update-firmware", { url: FILE });
      const stop = new AbortController();
      const live = follow(net.operator, `${pathOf(charger)}/control`, { signal: stop.signal });
      assert.equal((await live.next()).value.firmware.status, "Requested");
      await charger.call("FirmwareStatusNotification", { status: "DownloadFailed" });
      const { value } = await live.next().finally(() => stop.abort());
      assert.deepEqual([value.firmware.status, value.diagnostics], ["DownloadFailed", null]);
    });
  });
}

for (const version of ["1.6", "2.0.1"]) {
  describe(`a virtual charger of OCPP ${version}`, () => {
    test("leaves service and returns, and keeps a connector for its reservation", async () => {
      const charger = await net.virtualCharger({ version });
      await net.command(charger, "set-local-list", { cards: [{ token: "AA" }, { token: "BB" }] });
      await net.command(charger, "set-availability", { available: false });
      await shows(charger, "unavailable", "unavailable");
      assert.equal(await charger.tap(1, "AA"), false);
      await net.command(charger, "set-availability", { available: true, connectorId: 1 });
      await net.command(charger, "reserve", { connectorId: 1, durationMinutes: 10 });
      await shows(charger, "reserved", "unavailable");
      await net.command(charger, "cancel-reservation", { connectorId: 1 });
      await shows(charger, "available", "unavailable");
      await net.command(charger, "reserve", { connectorId: 1, durationMinutes: 10 });
      await net.advance(601);
      await charger.tick();
      await shows(charger, "available", "unavailable");
      await net.command(charger, "reserve", { connectorId: 1, durationMinutes: 10, token: "BB" });
      assert.deepEqual([await charger.tap(1, "AA"), await charger.tap(1, "BB")], [false, true]);
    });

    test("starts, reports, stops, unlocks and echoes", async () => {
      const charger = await net.virtualCharger({ version });
      await net.command(charger, "start", { connectorId: 2 });
      await charger.whenCharging(2);
      await net.advance(600);
      await net.command(charger, "trigger-message", { message: "meterValues" });
      await eventually(async () => (await net.admin(`/sessions?stationId=${charger.id}`)).items[0]?.energyWh > 3000);
      await net.command(charger, "stop");
      await shows(charger, "available", "available");
      await charger.plugIn(1, { energyWh: 1, durationSeconds: 1 });
      await shows(charger, "preparing", "available");
      await net.command(charger, "unlock", { connectorId: 1 });
      await shows(charger, "available", "available");
      const echo = { vendorId: "ChargeCoin", messageId: "Echo", data: "ping" };
      assert.deepEqual(await net.command(charger, "data-transfer", echo), { ...OK, data: "ping" });
      await assert.rejects(net.command(charger, "data-transfer", { vendorId: "Acme" }), /UnknownVendorId/);
    });

    test("restarts, updates its firmware and uploads its diagnostics", async () => {
      const charger = await net.virtualCharger({ version });
      const key = version === "1.6" ? "WebSocketPingInterval" : "OCPPCommCtrlr.WebSocketPingInterval";
      await net.command(charger, "set-configuration", { key, value: "30" });
      await net.command(charger, "start", { connectorId: 1 });
      await charger.whenCharging(1);
      if (version === "1.6")
        await assert.rejects(net.command(charger, "restart"), /OCPP 1.6 has no restart that waits/);
      else assert.equal((await net.command(charger, "restart")).status, "Scheduled");
      assert.deepEqual([charger.isCharging(1), (await read(charger, "/control")).needsRestart], [true, true]);
      await (version === "1.6" ? net.command(charger, "restart", { when: "now" }) : charger.unplug(1));
      await eventually(async () => !(await read(charger, "/control")).needsRestart);
      assert.equal(charger.isCharging(1), false);

      await net.command(charger, "update-firmware", { url: FILE });
      await eventually(async () => (await read(charger, "/control")).firmware.status === "Installed");
      assert.equal((await read(charger)).boot.firmwareVersion, "2.4.1");
      assert.match((await net.command(charger, "get-diagnostics", { url: FILE })).fileName, /diagnostics/);
      await eventually(async () => (await read(charger, "/control")).diagnostics.status === "Uploaded");
    });
  });
}

test("the control route says what each version can do", async () => {
  const roots = ["centralSystem", "manufacturer"];
  const of2 = {
    configuration: "variables",
    hardRestart: false,
    displayMessages: true,
    networkProfiles: true,
    chargingProfileReports: true,
    needsSecurityExtension: false,
  };
  const expected = {
    "1.6": {
      configuration: "keys",
      hardRestart: true,
      displayMessages: false,
      networkProfiles: false,
      chargingProfileReports: false,
      needsSecurityExtension: true,
      certificateTypes: roots,
    },
    "2.0.1": { ...of2, certificateTypes: [...roots, "v2g", "mobilityOperator", "v2gChain"] },
    "2.1": { ...of2, certificateTypes: [...roots, "v2g", "mobilityOperator", "oem", "v2gChain"] },
  };
  for (const version of VERSIONS) {
    const { capabilities, showsPrice } = await read(await net.charger({ version }), "/control");
    assert.deepEqual([capabilities, showsPrice], [expected[version], version !== "1.6"]);
  }
});
