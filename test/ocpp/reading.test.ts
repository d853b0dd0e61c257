import assert from "node:assert/strict";
import { test } from "node:test";
import { NOW, startCentralSystem } from "../support/central-system.ts";

const RECORD = 'OCMF|{"FV":"1.0"}|{"SD":"00"}';

test("an OCPP 1.6 charge becomes version-neutral events", async (t) => {
  const central = await startCentralSystem(t);
  const charger = await central.strict("1.6");
  const at = { connectorId: 1, timestamp: NOW };
  await charger.call("BootNotification", { chargePointVendor: "Acme", chargePointModel: "Box" });
  const started = await charger.call("StartTransaction", { ...at, idTag: "TAG", meterStart: 5 });
  for (const status of ["Preparing", "Charging", "SuspendedEV", "SuspendedEVSE", "Finishing"]) {
    await charger.call("StatusNotification", { ...at, errorCode: "NoError", status });
  }
  const sample = { value: "1.5", unit: "kWh", phase: "L1" };
  await charger.call("MeterValues", { connectorId: 1, meterValue: [{ timestamp: NOW, sampledValue: [sample] }] });
  await charger.call("StopTransaction", { transactionId: 7, meterStop: 9, timestamp: NOW, reason: "Local" });

  assert.deepEqual(started, { transactionId: 7, idTagInfo: { status: "Accepted" } });
  assert.deepEqual(central.heard.slice(0, 2), [
    ["booted", "CP", { vendor: "Acme", model: "Box" }],
    ["connected", "CP", "1.6"],
  ]);
  assert.deepEqual(
    central.of("connectorChanged").map((event) => event[2]),
    ["preparing", ...Array(4).fill("occupied")],
  );
  assert.deepEqual(central.messages(), [
    { kind: "start", ...at, token: "TAG", registerWh: "5", samples: [] },
    ...["vacant", "charging", "pausedByVehicle", "pausedByCharger", "idle"].map((activity) => ({
      kind: "update",
      ...at,
      activity,
      samples: [],
    })),
    { kind: "update", connectorId: 1, samples: [{ timestamp: NOW, ...sample }] },
    { kind: "stop", transactionId: "7", timestamp: NOW, registerWh: "9", stopReason: "Local", samples: [] },
  ]);
});

for (const version of ["2.0.1", "2.1"]) {
  test(`an OCPP ${version} transaction event is read whole, and its end shows the cost`, async (t) => {
    const transaction = () => ({ totalCost: 4.5, authorization: { verdict: "accepted" } });
    const central = await startCentralSystem(t, { events: { transaction } });
    const signedMeterValue = {
      signedMeterData: "T0NNRg==",
      signingMethod: "",
      encodingMethod: "OCMF",
      publicKey: "a2V5",
    };
    const answer = await (await central.strict(version)).call("TransactionEvent", {
      eventType: "Ended",
      triggerReason: "RemoteStop",
      seqNo: 0,
      timestamp: NOW,
      evse: { id: 2, connectorId: 1 },
      idToken: { idToken: "TAG", type: "Central" },
      transactionInfo: { transactionId: "a", remoteStartId: 3, chargingState: "SuspendedEV", stoppedReason: "Remote" },
      meterValue: [
        {
          timestamp: NOW,
          sampledValue: [{ value: 7.25, unitOfMeasure: { unit: "Wh", multiplier: 1 }, signedMeterValue }],
        },
      ],
    });
    assert.deepEqual(answer, { idTokenInfo: { status: "Accepted" }, totalCost: 4.5 });
    assert.deepEqual(central.messages()[0], {
      kind: "stop",
      transactionId: "a",
      connectorId: 2,
      plugId: 1,
      token: "TAG",
      remoteStartId: 3,
      sequenceNumber: 0,
      timestamp: NOW,
      activity: "pausedByVehicle",
      stopReason: "Remote",
      samples: [
        { timestamp: NOW, value: "7.25", unit: "Wh", multiplier: 1, signed: { data: "T0NNRg==", publicKey: "a2V5" } },
      ],
    });
  });
}

test("an EVSE is usable while one of its plugs is, whichever message says so", async (t) => {
  const central = await startCentralSystem(t);
  const charger = await central.raw({ version: "2.1" });
  for (const [connectorId, connectorStatus] of [
    [1, "Available"],
    [2, "Faulted"],
    [1, "Occupied"],
  ]) {
    await charger.call("StatusNotification", { evseId: 4, connectorId, connectorStatus });
  }
  const change = (component) => ({ component, variable: { name: "AvailabilityState" }, actualValue: "Unavailable" });
  const eventData = [
    change({ name: "Connector", evse: { id: 4, connectorId: 1 } }),
    change({ name: "ChargingStation" }),
  ];
  await charger.call("NotifyEvent", { eventData });
  assert.deepEqual(
    central.of("connectorChanged").map(([, id, status]) => `${id} ${status}`),
    ["4 available", "4 available", "4 preparing", "4 faulted", "0 unavailable"],
  );
});

test("OCPP 1.6 signed data is found as text, as hex and in a JSON string", async (t) => {
  const central = await startCentralSystem(t);
  const [hex, base64] = ["hex", "base64"].map((encoding) => Buffer.from(RECORD).toString(encoding));
  const values = [RECORD, hex, JSON.stringify({ signedMeterData: base64, publicKey: "KEY" })];
  const sampledValue = values.map((value) => ({ format: "SignedData", value }));
  await (await central.raw()).call("StopTransaction", { transactionData: [{ sampledValue }] });
  const signed = [{ data: RECORD }, { data: hex }, { data: base64, publicKey: "KEY" }];
  assert.deepEqual(
    central.messages()[0].samples,
    signed.map((one) => ({ signed: one })),
  );
});

for (const [name, payload, expected] of [
  ["an id of 2^63-1", '{"transactionId":9223372036854775807}', { transactionId: "9223372036854775807" }],
  ["more digits than a double holds", '{"meterStop":12345678.123456789012}', { registerWh: "12345678.123456789012" }],
  ["numbers as strings", '{"connectorId":"2","meterStop":" 10 "}', { connectorId: 2, registerWh: "10" }],
  ["nulls and extra fields", '{"transactionId":null,"transactionData":[null],"x":{}}', {}],
  ["a null payload", "null", {}],
  ["a payload in an array", '[{"meterStop":1}]', { registerWh: "1" }],
  ["objects for lists", '{"transactionData":{"sampledValue":{"value":5}}}', { samples: [{ value: "5" }] }],
  ["a padded tag", '{"idTag":"AB\\u0000\\u0000"}', { token: "AB" }],
  ["a long tag", `{"idTag":"${"[".repeat(5000)}"}`, { token: "[".repeat(5000) }],
]) {
  test(`a stop with ${name} is kept, with its raw frame`, async (t) => {
    const central = await startCentralSystem(t);
    const charger = await central.raw();
    const raw = `[2,"a","StopTransaction",${payload}]`;
    charger.socket.send(raw);
    assert.equal((await charger.answerTo("a"))[0], 3);
    assert.deepEqual(central.of("transaction"), [["CP", { kind: "stop", samples: [], ...expected }, raw]]);
  });
}

test("a byte order mark, a Latin-1 byte, a terminator and a numeric message id lose no message", async (t) => {
  const charger = await (await startCentralSystem(t)).raw();
  const frame = Buffer.from('\xef\xbb\xbf[2,12,"StopTransaction",{"reason":"\xe9"}]\0', "latin1");
  charger.socket.send(frame, { binary: false });
  assert.deepEqual(await charger.answerTo(12), [3, 12, {}]);
});
