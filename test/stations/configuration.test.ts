import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { WebSocket } from "ws";
import { CHG } from "../../backend/domain/pricing/currency.ts";
import { priceText } from "../../backend/domain/pricing/price-text.ts";
import { FREE_TARIFF, PRESETS } from "../../backend/domain/pricing/tariff.ts";
import { findProtocol } from "../../backend/ocpp/protocols.ts";
import { request } from "../../backend/sdk/index.ts";
import { startFleet } from "../../backend/simulator/demo/fleet.ts";
import { findRisk, isSecretKey } from "../../backend/stations/configuration-risks.ts";
import { basic, PASSWORD, VERSIONS } from "../support/central-system.ts";
import { chg, eventually, startNetwork } from "../support/network.ts";

const net = await startNetwork();
const OK = { status: "Accepted" };
const NEW_PASSWORD = "00112233445566778899AaBbCcDdEeFf";
const read = ({ id }) => request(net.operator, "GET", `/api/owner/stations/${id}`);
const warnings = async (charger) => (await read(charger)).warnings.map(({ code }) => code);
const entries = async (charger) =>
  Object.fromEntries((await net.command(charger, "get-configuration")).entries.map((entry) => [entry.key, entry]));
const isPrepared = ({ id }) =>
  net.network.app.services.store.db
    .selectFrom("stations")
    .select("id")
    .where("id", "=", id)
    .where("cutOffBlind", "is not", null)
    .executeTakeFirst();

function answerChanges(charger, status) {
  charger.answers.ChangeConfiguration = { status };
  charger.answers.SetVariables = ({ setVariableData: [{ component, variable }] }) => ({
    setVariableResult: [{ component, variable, attributeStatus: status }],
  });
}

function logsIn({ id, version }, password) {
  const headers = { authorization: basic(id, password) };
  const socket = new WebSocket(`${net.url.replace("http", "ws")}/ocpp/${id}`, `ocpp${version}`, { headers });
  return new Promise((resolve) => socket.on("open", () => resolve(true)).on("error", () => resolve(false))).finally(
    () => socket.terminate(),
  );
}

test("keys of OCPP 1.6 come with their types and marks, and without their secrets", async () => {
  const charger = await net.charger();
  const configurationKey = Object.entries({
    HeartbeatInterval: "300",
    NumberOfConnectors: "2",
    AuthorizationKey: "s3cret",
    WifiPassword: "s3cret",
    UploadTo: "ftp://me:s3cret@files.example/logs",
  }).map(([key, value]) => ({ key, value, readonly: key === "NumberOfConnectors" }));
  charger.answers.GetConfiguration = { configurationKey };
  const found = await entries(charger);
  assert.partialDeepStrictEqual(found, {
    HeartbeatInterval: { value: "300", type: "integer", unit: "s", readOnly: false },
    NumberOfConnectors: { readOnly: true },
    AuthorizationKey: { value: null, secret: true },
    UploadTo: { type: "text" },
  });
  assert.doesNotMatch(JSON.stringify(found), /s3cret/);
  const wrong = net.command(charger, "set-configuration", { key: "heartbeatinterval", value: "often" });
  await assert.rejects(wrong, { status: 400, message: /whole number/ });
});

for (const version of ["2.0.1", "2.1"]) {
  test(`variables of OCPP ${version} come from a report in parts, and are set by the same names`, async () => {
    const charger = await net.charger({ version });
    const component = { name: "Connector", instance: "A.1", evse: { id: 1, connectorId: 2 } };
    const variable = { name: "Limit", instance: "Max" };
    const variableCharacteristics = { dataType: "decimal", unit: "A", supportsMonitoring: false };
    const parts = [
      {
        component,
        variable,
        variableCharacteristics,
        variableAttribute: [{ type: "MaxSet", value: "32" }, { value: "16" }],
      },
      {
        component: { name: "SecurityCtrlr" },
        variable: { name: "BasicAuthPassword" },
        variableAttribute: [{ value: "x" }],
      },
    ];
    charger.answers.GetBaseReport = ({ requestId }) => {
      for (const [seqNo, part] of parts.entries())
        charger.call("NotifyReport", {
          requestId,
          seqNo,
          generatedAt: net.now(),
          reportData: [part],
          tbc: seqNo === 0,
        });
      return OK;
    };
    const key = "Connector[A.1]@1/2.Limit[Max]";
    assert.partialDeepStrictEqual(await entries(charger), {
      [key]: { value: "16", type: "decimal", unit: "A" },
      "SecurityCtrlr.BasicAuthPassword": { value: null, secret: true },
    });
    await eventually(() => isPrepared(charger));
    answerChanges(charger, "RebootRequired");
    assert.equal((await net.command(charger, "set-configuration", { key, value: "10" })).needsRestart, true);
    assert.deepEqual(charger.received("SetVariables").at(-1).setVariableData, [
      { component, variable, attributeValue: "10" },
    ]);
    assert.equal((await entries(charger))[key].needsRestart, true);
    await charger.boot();
    assert.equal((await entries(charger))[key].needsRestart, false);
    await assert.rejects(net.command(charger, "set-configuration", { key: "Limit", value: "1" }), /Component.Variable/);

    const profile = { slot: 1, url: "wss://other.example/ocpp", securityProfile: 2 };
    charger.answers.SetNetworkProfile = OK;
    await assert.rejects(net.command(charger, "set-network-profile", profile), { code: "mayDisconnect" });
    await net.command(charger, "set-network-profile", { ...profile, confirm: true });
    assert.deepEqual(
      charger.received("SetNetworkProfile").map((it) => it.connectionData.ocppCsmsUrl),
      [profile.url],
    );
  });
}

test("each risky change is known, in any case, and ordinary ones are not", () => {
  for (const [version, key, value, code] of [
    ["1.6", "metervaluesampleinterval", "61", "blindsCutOff"],
    ["1.6", "MeterValueSampleInterval", "10", undefined],
    ["1.6", "MeterValuesSampledData", "SoC,Power.Active.Import", "blindsCutOff"],
    ["1.6", "MeterValuesSampledData", "SoC, Energy.Active.Import.Register", undefined],
    ["1.6", "StopTransactionOnInvalidId", "false", "allowsUnpaidEnergy"],
    ["1.6", "LocalAuthorizeOffline", "TRUE", "allowsUnpaidEnergy"],
    ["1.6", "SecurityProfile", "2", "mayDisconnect"],
    ["1.6", "BackendUrl", "ws://other.example", "mayDisconnect"],
    ["1.6", "ConnectionTimeOut", "60", undefined],
    ["2.1", "SampledDataCtrlr@1.TxUpdatedInterval", "0", "blindsCutOff"],
    ["2.1", "SampledDataCtrlr.Enabled", "false", "blindsCutOff"],
    ["2.1", "OCPPCommCtrlr.NetworkConfigurationPriority", "2", "mayDisconnect"],
    ["2.1", "OCPPCommCtrlr.HeartbeatInterval", "60", undefined],
  ])
    assert.equal(findRisk(findProtocol(version), key, value)?.code, code, `${key}=${value}`);
  assert.deepEqual(["SimPin", "WebSocketPingInterval", "GetConfigurationMaxKeys"].map(isSecretKey), [
    true,
    false,
    false,
  ]);
});

for (const version of ["1.6", "2.0.1"]) {
  describe(`in OCPP ${version}`, () => {
    test("blinding the cut-off needs confirming, and warns until it is put right", async () => {
      const charger = await net.virtualCharger({ version });
      const key = version === "1.6" ? "MeterValueSampleInterval" : "SampledDataCtrlr.TxUpdatedInterval";
      const set = (value, confirm?) => net.command(charger, "set-configuration", { key, value, confirm });
      await eventually(() => isPrepared(charger));
      await assert.rejects(set("0"), { status: 409, code: "blindsCutOff" });
      assert.deepEqual([(await entries(charger))[key].value, await warnings(charger)], ["60", []]);
      await set("0", true);
      assert.deepEqual([(await entries(charger))[key].value, await warnings(charger)], ["0", ["cutOffBlind"]]);
      // This sets all that a boot sets, and so shows that the owner's choice outlasts one.
      await set("20");
      assert.deepEqual([(await entries(charger))[key].value, await warnings(charger)], ["20", []]);
    });

    test("a virtual charger comes back with its new password, and the old one no longer works", async () => {
      const charger = await net.virtualCharger({ version });
      const key = version === "1.6" ? "authorizationKey" : "SecurityCtrlr.BasicAuthPassword";
      await assert.rejects(net.command(charger, "set-configuration", { key, value: NEW_PASSWORD }), /change-password/);
      await net.command(charger, "change-password", { password: NEW_PASSWORD });
      await eventually(async () => (await read(charger)).online);
      assert.deepEqual([await logsIn(charger, PASSWORD), await warnings(charger)], [false, []]);
    });

    test("a password that the charger may have taken works beside the old one, with a warning", async () => {
      const charger = await net.charger({ version });
      await eventually(() => isPrepared(charger));
      const change = (password) => net.command(charger, "change-password", { password });
      answerChanges(charger, "Rejected");
      await assert.rejects(change("a-refused-password"), { code: "rejected" });
      answerChanges(charger, "RebootRequired");
      await change("a-password-for-later");
      charger.answers.ChangeConfiguration = charger.answers.SetVariables = () =>
        new Promise(() => void charger.close());
      await assert.rejects(change(NEW_PASSWORD), { code: "noAnswer" });
      const logins = async () => {
        const passwords = [PASSWORD, "a-refused-password", "a-password-for-later", NEW_PASSWORD];
        return Promise.all(passwords.map((password) => logsIn(charger, password)));
      };
      assert.deepEqual(await logins(), [true, false, true, true]);
      assert.ok((await warnings(charger)).includes("passwordUnconfirmed"));
      await request(net.operator, "PATCH", `/api/owner/stations/${charger.id}`, { password: NEW_PASSWORD });
      assert.deepEqual(await logins(), [false, false, false, true]);
    });
  });
}

for (const version of VERSIONS) {
  test(`display messages for a strict charger of OCPP ${version}`, async () => {
    const charger = await net.charger({ version });
    const message = { text: "Café open", priority: "front", state: "idle", to: "2031-01-01T00:00:00.000Z" };
    if (charger.is16) {
      await assert.rejects(net.command(charger, "set-display-message", message), /OCPP 1.6 has no display messages/);
      return;
    }
    assert.equal(
      (await eventually(() => charger.received("SetDisplayMessage")[0])).message.message.content,
      "1 CHG/kWh",
    );
    Object.assign(charger.answers, { SetDisplayMessage: OK, ClearDisplayMessage: OK });
    await net.command(charger, "set-display-message", { ...message, messageId: 5 });
    const sent = charger.received("SetDisplayMessage").at(-1).message;
    assert.partialDeepStrictEqual(sent, { priority: "InFront", state: "Idle", message: { format: "UTF8" } });
    charger.answers.GetDisplayMessages = ({ requestId }) => {
      charger.call("NotifyDisplayMessages", { requestId, messageInfo: [sent] });
      return OK;
    };
    assert.deepEqual(await net.command(charger, "list-display-messages"), {
      messages: [{ ...message, id: 5, isPrice: false }],
    });
    await net.command(charger, "clear-display-message", { messageId: 5 });
    await net.command(charger, "show-price", { show: false });
    assert.deepEqual(charger.received("ClearDisplayMessage"), [{ id: 5 }, { id: 1 }]);
  });
}

test("the demo keeps a charger whose password a command has changed", async () => {
  const fleet = startFleet(net.network, net.directory);
  try {
    const station = await net.station();
    await fleet.equip(station.id);
    await net.command(station, "change-password", { password: NEW_PASSWORD });
    await eventually(() => fleet.ids().includes(station.id));
    assert.equal(await logsIn({ id: station.id, version: "2.0.1" }, NEW_PASSWORD), true);
  } finally {
    await fleet.close();
  }
});

test("the price on a display follows the tariff, unless the owner takes it off", async () => {
  const charger = await net.virtualCharger({ version: "2.1" });
  const texts = async () => (await net.command(charger, "list-display-messages")).messages.map(({ text }) => text);
  const setTariff = ({ id }) => net.send(charger.station.owner, "setStationTariff", charger.station.key, id);
  await eventually(async () => `${await texts()}` === "1 CHG/kWh");
  await setTariff(PRESETS.fast);
  await eventually(async () => `${await texts()}` === "3 CHG/min");
  await net.command(charger, "show-price", { show: false });
  await setTariff(PRESETS.normal);
  const { messageId } = await net.command(charger, "set-display-message", { text: "Welcome" });
  assert.deepEqual(await texts(), ["Welcome"]);
  await net.command(charger, "clear-display-message", { messageId });
  await net.command(charger, "show-price", { show: true });
  assert.deepEqual(await texts(), ["1 CHG/min"]);
  await assert.rejects(net.command(charger, "set-display-message", { messageId: 1, text: "Free" }), { status: 400 });
});

test("a price's text leaves out no part of its tariff", () => {
  const prices = {
    startFee: chg(1),
    perKwh: chg(0.45),
    offPeakPerKwh: chg(0.2),
    perMinute: chg(0.01),
    idlePerMinute: chg(0.1),
  };
  assert.equal(
    priceText(
      { ...FREE_TARIFF, ...prices, idleGraceSeconds: 600, offPeakStartMinute: 1320, offPeakEndMinute: 390 },
      CHG,
    ),
    "0.45 CHG/kWh (0.2 CHG/kWh 22:00-06:30), 0.01 CHG/min charging, 0.1 CHG/min idle after 10 min, 1 CHG to start",
  );
  assert.equal(priceText(FREE_TARIFF, CHG), "Free of charge");
});
