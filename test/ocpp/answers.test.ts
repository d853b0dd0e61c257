import assert from "node:assert/strict";
import { test } from "node:test";
import { OCPP16, OCPP20, OCPP21 } from "typed-ocpp";
import { NOW, startCentralSystem, VERSIONS } from "../support/central-system.ts";

const SCHEMAS = { "1.6": OCPP16, "2.0.1": OCPP20, "2.1": OCPP21 };
const COMMON = `Authorize BootNotification DataTransfer FirmwareStatusNotification Heartbeat LogStatusNotification
  MeterValues SecurityEventNotification SignCertificate StatusNotification`;
const IN_2 = `${COMMON} ClearedChargingLimit Get15118EVCertificate GetCertificateStatus NotifyChargingLimit
  NotifyCustomerInformation NotifyDisplayMessages NotifyEVChargingNeeds NotifyEVChargingSchedule NotifyEvent
  NotifyMonitoringReport NotifyReport PublishFirmwareStatusNotification ReportChargingProfiles ReservationStatusUpdate
  TransactionEvent`;
const FROM_CHARGER = {
  "1.6": `${COMMON} DiagnosticsStatusNotification SignedFirmwareStatusNotification StartTransaction StopTransaction`,
  "2.0.1": IN_2,
  "2.1": `${IN_2} BatterySwap ClosePeriodicEventStream GetCertificateChainStatus NotifyDERAlarm NotifyDERStartStop
    NotifyPriorityCharging NotifySettlement OpenPeriodicEventStream PullDynamicScheduleUpdate ReportDERControl
    VatNumberValidation`,
};

/** The smallest value that a schema allows. */
function example(schema, root = schema) {
  if (schema.$ref) return example(root.definitions[schema.$ref.split("/").at(-1)], root);
  if (schema.enum) return schema.enum[0];
  if (schema.type === "array") return [example(schema.items, root)];
  if (schema.type === "string") return schema.format === "date-time" ? NOW : "1";
  if (schema.type !== "object") return schema.type === "boolean" ? true : 1;
  return Object.fromEntries((schema.required ?? []).map((name) => [name, example(schema.properties[name], root)]));
}

for (const version of VERSIONS) {
  test(`every request of an OCPP ${version} charger gets an answer that fits the official schema`, async (t) => {
    const charger = await (await startCentralSystem(t)).strict(version);
    for (const action of FROM_CHARGER[version].split(/\s+/)) {
      const request = example(SCHEMAS[version].schemas[`${action}Request`]);
      await assert.doesNotReject(charger.call(action, request), action);
    }
  });

  test(`each verdict is worded for OCPP ${version}`, async (t) => {
    const authorize = (_id, verdict) => ({ verdict, parentToken: verdict === "accepted" ? "FLEET" : "P".repeat(40) });
    const charger = await (await startCentralSystem(t, { events: { authorize } })).strict(version);
    const infos = [];
    for (const token of ["accepted", "invalid", "blocked", "expired", "noCredit"]) {
      const request = version === "1.6" ? { idTag: token } : { idToken: { idToken: token, type: "ISO14443" } };
      const { idTagInfo, idTokenInfo } = await charger.call("Authorize", request);
      infos.push(idTagInfo ?? idTokenInfo);
    }
    const statuses = ["Accepted", "Invalid", "Blocked", "Expired", version === "1.6" ? "Blocked" : "NoCredit"];
    assert.deepEqual(
      infos.map(({ status }) => status),
      statuses,
    );
    assert.equal(infos[0].parentIdTag ?? infos[0].groupIdToken.idToken, "FLEET");
  });
}

for (const [version, expected] of Object.entries({
  "1.6": { json: "FormationViolation", deep: "FormationViolation", action: "NotImplemented" },
  "2.0.1": {
    json: "RpcFrameworkError",
    deep: "RpcFrameworkError",
    "-1": "RpcFrameworkError",
    action: "NotImplemented",
  },
  "2.1": {
    json: "RpcFrameworkError",
    deep: "RpcFrameworkError",
    "-1": "RpcFrameworkError",
    action: "NotImplemented",
  },
})) {
  test(`bad frames get the error codes of OCPP ${version}, and leave the socket open`, async (t) => {
    const central = await startCentralSystem(t);
    const charger = await central.raw({ version });
    const broken = '[2,"json","MeterValues",{"transactionId":,}]';
    charger.socket.send(broken);
    charger.socket.send(`[2,"deep","Heartbeat",${"[".repeat(100_000)}${"]".repeat(100_000)}]`);
    charger.socket.send("hello");
    charger.socket.send('[3,"answer",{,}]');
    charger.send([2, "action", "constructor", {}]);
    charger.send([6, "send", "NotifyPeriodicEventStream", {}]);
    charger.send([5, "resultError", "GenericError", "", {}]);
    charger.send([9, "nine"]);
    assert.deepEqual(await charger.call("Heartbeat"), [3, "m1", { currentTime: NOW }]);
    assert.deepEqual(Object.fromEntries(charger.frames.slice(0, -1).map(([, id, code]) => [id, code])), expected);
    assert.deepEqual(central.of("transaction"), [["CP", { kind: "update", samples: [] }, broken]]);
  });
}

test("a message that could not be stored is answered InternalError, without our own error's text", async (t) => {
  const central = await startCentralSystem(t, { events: { transaction: () => Promise.reject(new Error("disk")) } });
  const answer = await (await central.raw()).call("StopTransaction", { transactionId: 1 });
  assert.deepEqual(answer.slice(0, 3), [4, "m1", "InternalError"]);
  assert.doesNotMatch(answer[3], /disk/);
  assert.equal(central.logs[0].err.message, "disk");
});
