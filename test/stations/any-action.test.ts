import assert from "node:assert/strict";
import { test } from "node:test";
import { createRPCError } from "ocpp-rpc";
import { eventually, startNetwork } from "../support/network.ts";

const net = await startNetwork();
const OK = { status: "Accepted" };
const act = (charger, action, payload) => net.command(charger, "send-action", { action, payload });

/** Accepts the action, and then sends these parts of its report. */
function reports(charger, action, reportAction, parts) {
  charger.answers[action] = ({ requestId }) => {
    setImmediate(async () => {
      for (const [seqNo, part] of parts.entries()) {
        const tbc = seqNo < parts.length - 1;
        await charger.call(reportAction, { requestId, seqNo, tbc, generatedAt: net.now(), ...part });
      }
    });
    return OK;
  };
}

test("an action gives the reply and the report that follows, and the audit log keeps a customer's data out", async () => {
  const charger = await net.charger({ version: "2.0.1" });
  reports(charger, "CustomerInformation", "NotifyCustomerInformation", [{ data: "Jo's" }, { data: " sessions" }]);
  const asked = { report: true, clear: false, customerIdentifier: "customer-7" };
  const { reply, report } = await act(charger, "CustomerInformation", asked);
  assert.deepEqual([reply, report.map(({ data }) => data)], [OK, ["Jo's", " sessions"]]);
  const log = JSON.stringify(await net.admin(`/audit-log?stationId=${charger.id}`));
  assert.match(log, /CustomerInformation/);
  assert.doesNotMatch(log, /Jo's|customer-7/);

  reports(charger, "GetMonitoringReport", "NotifyMonitoringReport", [{}]);
  assert.equal((await act(charger, "GetMonitoringReport", { requestId: 9 })).report[0].requestId, 9);
  charger.answers.SetMonitoringLevel = { status: "Rejected" };
  assert.deepEqual(await act(charger, "SetMonitoringLevel", { severity: 4 }), {
    reply: { status: "Rejected" },
    report: [],
  });
});

test("a report of settings hides their secrets", async () => {
  const charger = await net.charger({ version: "2.1" });
  const entry = (name, value) => ({
    component: { name: "SecurityCtrlr" },
    variable: { name },
    variableAttribute: [{ value }],
  });
  reports(charger, "GetReport", "NotifyReport", [
    { reportData: [entry("BasicAuthPassword", "hunter22"), entry("Identity", "CP")] },
  ]);
  const [{ reportData }] = (await act(charger, "GetReport")).report;
  assert.deepEqual(reportData, [entry("BasicAuthPassword", "[hidden]"), entry("Identity", "CP")]);
});

test("what could name a payer, lift a limit or blind the cut-off is not sent, nor what breaks the schema", async () => {
  const [in16, in2] = [await net.charger(), await net.charger({ version: "2.1" })];
  const forbidden = `RemoteStartTransaction RequestStartTransaction SendLocalList SetChargingProfile ClearChargingProfile
    ChangeConfiguration SetVariables SetNetworkProfile UsePriorityCharging CostUpdated CertificateSigned constructor`;
  for (const action of forbidden.split(/\s+/)) await assert.rejects(act(in2, action, {}), { code: "actionNotAllowed" });
  await in2.begin((await net.pay(in2)).start);
  await assert.rejects(act(in2, "Reset", { type: "Hard" }), { code: "invalidRequest" });
  await assert.rejects(act(in2, "ClearDisplayMessage", { id: 1 }), /show-price/);
  await assert.rejects(act(in16, "SetMonitoringLevel", { severity: 4 }), /OCPP 1.6 has no SetMonitoringLevel/);
  assert.deepEqual([in2.stops, in2.received("Reset")], [[], []]);
});

test("the reset of one outlet stops its charge first and no other, and a paid connector cannot be reserved", async () => {
  const charger = await net.charger({ version: "2.0.1" });
  Object.assign(charger.answers, { Reset: OK, ReserveNow: OK });
  await charger.begin((await net.pay(charger)).start);
  const { start } = await net.pay(charger, { connectorId: 2 });
  const reservation = { id: 7, expiryDateTime: net.now(), idToken: { idToken: "CARD", type: "ISO14443" } };
  await assert.rejects(act(charger, "ReserveNow", reservation), { code: "connectorBusy" });
  const second = await charger.begin(start);
  await assert.rejects(act(charger, "ReserveNow", { ...reservation, evseId: 1 }), { code: "connectorBusy" });
  await act(charger, "Reset", { type: "Immediate", evseId: 2 });
  await eventually(() => charger.stops.length > 0);
  assert.deepEqual(charger.stops, [second.transactionId]);
});

for (const [version, interval, password, unknown] of [
  ["1.6", "HeartbeatInterval", "AuthorizationKey", "Nothing"],
  ["2.0.1", "OCPPCommCtrlr.HeartbeatInterval", "SecurityCtrlr.BasicAuthPassword", "No.Thing"],
]) {
  test(`OCPP ${version}: chosen variables are set and read, each with its own result`, async () => {
    const charger = await net.virtualCharger({ version });
    const variables = [
      { key: unknown, value: "1" },
      { key: interval, value: "77" },
    ];
    const set = await net.command(charger, "set-variables", { variables });
    assert.deepEqual(
      set.results.map(({ status }) => status === "Accepted"),
      [false, true],
    );
    const { results } = await net.command(charger, "get-variables", { keys: [unknown, interval, password] });
    assert.partialDeepStrictEqual(results, [
      { key: unknown, status: "UnknownVariable", value: null },
      { key: interval, status: "Accepted", value: "77" },
      { key: password, value: null },
    ]);
  });
}

test("a batch is cut to the charger's limit, stated or not, and one risky change holds all back", async () => {
  const charger = await net.charger({ version: "2.0.1" });
  await eventually(() => charger.received("GetVariables").length === 9);
  const sizes = [];
  const variables = ["A", "B", "C", "D", "E"].map((name) => ({ key: `Vendor.${name}`, value: "1" }));
  charger.answers.SetVariables = ({ setVariableData: items }) => {
    if (items.length > 2) throw createRPCError("OccurrenceConstraintViolation");
    sizes.push(items.length);
    const results = items.map(({ component, variable }) => {
      return { component, variable, attributeStatus: variable.name === "A" ? "Rejected" : "Accepted" };
    });
    return { setVariableResult: results.reverse() };
  };
  const risky = [...variables, { key: "SampledDataCtrlr.TxUpdatedInterval", value: "0" }];
  await assert.rejects(net.command(charger, "set-variables", { variables: risky }), { code: "blindsCutOff" });
  const { results } = await net.command(charger, "set-variables", { variables });
  assert.deepEqual([results.map(({ status }) => status[0]).join(""), sizes.splice(0)], ["RAAAA", [2, 2, 1]]);

  charger.answers.GetVariables = ({ getVariableData: [asked] }) => ({
    getVariableResult: [{ ...asked, attributeStatus: "Accepted", attributeValue: "1" }],
  });
  await net.command(charger, "set-variables", { variables });
  assert.deepEqual(sizes, [1, 1, 1, 1, 1]);
});
