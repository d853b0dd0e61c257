import assert from "node:assert/strict";
import { test } from "node:test";
import { NOW, startCentralSystem, until, VERSIONS } from "../support/central-system.ts";

const START = { connectorId: 2, token: "TAG", remoteStartId: 5 };
const EVERY_MINUTE = { sampleIntervalSeconds: 60 };
const ENERGY = "Energy.Active.Import.Register";

async function online(t, kind, version, options) {
  const central = await startCentralSystem(t, options);
  const charger = await (kind === "strict" ? central.strict(version) : central.raw({ version }));
  await charger.call("Heartbeat", {});
  return { system: central.system, charger };
}

/** Answers configuration in either family. `decide` gives the status of a write. */
function configurable(charger, decide, settings = {}) {
  const write = (name, value) => {
    const status = decide(name, value);
    if (status !== "Rejected") settings[name] = value;
    return status;
  };
  charger.handle("ChangeConfiguration", ({ params }) => ({ status: write(params.key, params.value) }));
  charger.handle("GetConfiguration", () => ({
    configurationKey: Object.entries(settings).map(([key, value]) => ({ key, value, readonly: true })),
  }));
  charger.handle(
    "SetVariables",
    ({
      params: {
        setVariableData: [{ attributeValue, ...address }],
      },
    }) => ({
      setVariableResult: [{ ...address, attributeStatus: write(address.variable.name, attributeValue) }],
    }),
  );
  charger.handle(
    "GetVariables",
    ({
      params: {
        getVariableData: [address],
      },
    }) => ({
      getVariableResult: [{ ...address, attributeStatus: "Accepted", attributeValue: settings[address.variable.name] }],
    }),
  );
  return settings;
}

for (const version of VERSIONS) {
  const is16 = version === "1.6";
  const [interval, measurands] = is16
    ? ["MeterValueSampleInterval", "MeterValuesSampledData"]
    : ["TxUpdatedInterval", "TxUpdatedMeasurands"];

  test(`start and stop reach a strict OCPP ${version} charger`, async (t) => {
    const { system, charger } = await online(t, "strict", version);
    const seen = [];
    charger.handle(({ method, params }) => {
      seen.push(params);
      return { status: /Start/.test(method) ? "Accepted" : "Rejected" };
    });
    const outcomes = await Promise.all([system.start("CP", START), system.stop("CP", "7")]);
    assert.deepEqual(outcomes, ["accepted", "rejected"]);
    const in2 = [{ evseId: 2, remoteStartId: 5, idToken: { idToken: "TAG", type: "Central" } }, { transactionId: "7" }];
    assert.deepEqual(seen, is16 ? [{ connectorId: 2, idTag: "TAG" }, { transactionId: 7 }] : in2);
  });

  test(`the cut-off falls back to fewer measurands in OCPP ${version}, and takes a fixed interval that will do`, async (t) => {
    const { system, charger } = await online(t, "strict", version);
    const decide = (name, value) => (name === interval || value.includes(",") ? "Rejected" : "Accepted");
    const settings = configurable(charger, decide, { [interval]: "30" });
    const { refused, blind, rejected } = await system.prepareCutOff("CP", EVERY_MINUTE);
    assert.deepEqual([refused, blind, rejected.length], [[], false, 3]);
    assert.equal(settings[measurands], ENERGY);
    assert.equal(settings[is16 ? "StopTransactionOnInvalidId" : "StopTxOnInvalidId"], "true");
    assert.equal(settings.LocalAuthorizeOffline, "false");
    const tooSlow = await system.prepareCutOff("CP", { sampleIntervalSeconds: 10 });
    assert.deepEqual([tooSlow.refused, tooSlow.blind], [[is16 ? interval : `SampledDataCtrlr.${interval}`], true]);
  });

  test(`the cut-off is blind when an OCPP ${version} charger implements no configuration, or needs a reboot`, async (t) => {
    const { system, charger } = await online(t, "strict", version);
    const expected = await system.prepareCutOff("CP", EVERY_MINUTE);
    assert.deepEqual([expected.blind, expected.refused.length], [true, is16 ? 7 : 9]);
    configurable(charger, () => "RebootRequired");
    assert.deepEqual(await system.prepareCutOff("CP", EVERY_MINUTE), expected);
  });
}

test("a budget goes to a 2.1 charger with its transaction's first answer, and to no 2.0.1 charger", async (t) => {
  const transaction = (_id, { sequenceNumber }) => (sequenceNumber === 2 ? { budget: { maxCost: 9 } } : {});
  for (const [version, expected] of [
    ["2.1", [{ maxEnergy: 5000, maxTime: 90 }, undefined, { maxCost: 9 }]],
    ["2.0.1", [undefined, undefined, undefined]],
  ]) {
    const { system, charger } = await online(t, "strict", version, { events: { transaction } });
    charger.handle(() => ({ status: "Accepted" }));
    await system.start("CP", { ...START, budget: { maxEnergyWh: 5000, maxSeconds: 90.9, maxCost: Infinity } });
    const event = {
      eventType: "Updated",
      triggerReason: "RemoteStart",
      timestamp: NOW,
      transactionInfo: { transactionId: "a", remoteStartId: 5 },
    };
    for (const [seqNo, limit] of expected.entries()) {
      assert.deepEqual((await charger.call("TransactionEvent", { ...event, seqNo })).transactionLimit, limit);
    }
  }
});

test("one call is in flight, the queue is bounded, and a stop displaces routine calls", async (t) => {
  const { system, charger } = await online(t, "raw", "2.0.1", {
    limits: { maxQueuedCalls: 2, yieldAfterMs: 30_000 },
  });
  const setups = [1, 2, 3, 4].map(() => system.prepareCutOff("CP", EVERY_MINUTE));
  const stops = ["a", "b", "c"].map((id) => system.stop("CP", id));
  charger.send([3, "invented", {}]);
  await charger.call("Heartbeat");
  assert.equal(charger.commands().length, 1);
  charger.send([3, charger.commands()[0][1], {}]);
  assert.equal((await until(() => charger.commands()[1]))[2], "RequestStopTransaction");
  charger.socket.terminate();
  assert.deepEqual(await Promise.all(stops), ["noAnswer", "offline", "busy"]);
  assert.deepEqual(
    (await Promise.all(setups)).map(({ blind }) => blind),
    [true, true, true, true],
  );
});

test("configuration that a charger ignores gives way to a start", async (t) => {
  const { system, charger } = await online(t, "raw", "1.6", { limits: { yieldAfterMs: 20, callTimeoutMs: 600_000 } });
  const prepared = system.prepareCutOff("CP", EVERY_MINUTE);
  const started = system.start("CP", START);
  const [, id, action] = await until(() => charger.commands()[1]);
  assert.equal(action, "RemoteStartTransaction");
  charger.send([3, id, { status: "accepted" }]);
  assert.equal(await started, "accepted");
  charger.socket.terminate();
  assert.equal((await prepared).blind, true);
});

test("a call times out, and what 1.6 cannot express is never sent", async (t) => {
  const { system, charger } = await online(t, "raw", "1.6", { limits: { callTimeoutMs: 30 } });
  assert.equal(await system.stop("CP", "tx-a"), "rejected");
  assert.equal(await system.start("CP", { ...START, token: "T".repeat(21) }), "rejected");
  assert.equal(await system.stop("CP", "7"), "noAnswer");
  await charger.call("Heartbeat");
  assert.equal(charger.commands().length, 1);
});
