import assert from "node:assert/strict";
import { test } from "node:test";
import * as sdk from "../../../backend/sdk/index.ts";
import { connectVirtualCharger } from "../../../backend/simulator/virtual-charger/index.ts";
import { createSigningMeter } from "../../../backend/simulator/virtual-charger/signing-meter.ts";
import { PASSWORD, VERSIONS } from "../../support/central-system.ts";
import { chg, startNetwork } from "../../support/network.ts";
import { signed16, testMeter } from "../../support/ocmf.ts";

const net = await startNetwork();
const codes = (findings) => findings.map(({ code }) => code);
const register = ({ id }, meterKeys) => sdk.request(net.operator, "PATCH", `/api/owner/stations/${id}`, { meterKeys });
const envelope = (record) => ({
  signedMeterData: btoa(record),
  signingMethod: "",
  encodingMethod: "OCMF",
  publicKey: "",
});

/** A charge of 3 kWh by the plain figures, which has yet to send its stop. */
async function charging({ publicKey }, version = "1.6") {
  const charger = await net.charger({ version });
  await register(charger, [{ connectorId: 1, publicKey }, { publicKey: testMeter().publicKey }]);
  const paid = await net.pay(charger);
  const charge = await charger.begin(paid.start, 1000);
  await net.advance(1800);
  const end = (...records) => {
    const timestamp = net.now();
    if (version === "1.6")
      return charge.end(4000, { transactionData: records.flatMap((one) => signed16(one, timestamp)) });
    const sampledValue = records.map((record) => ({ value: 4000, signedMeterValue: envelope(record) }));
    return charge.end(4000, { meterValue: [{ timestamp, sampledValue }] });
  };
  return { ...paid, charger, charge, end };
}

/** The energy billed, and whether the verifier finds it signed. */
async function verified({ id }) {
  const { energyWh } = await net.reaches({ id }, "settled");
  const verdict = await sdk.verifyReceipt(await sdk.getReceipt(net.operator, id), net.network.app.services.client);
  assert.deepEqual(verdict.failures, []);
  return [energyWh, codes(verdict.proven).includes("signatures")];
}

async function held(session) {
  const { holdReasons, energyWh } = await net.reaches(session, "held");
  return [energyWh, ...codes(holdReasons)];
}

for (const [form, version, wrap] of [
  ["plain text", "1.6", (record) => record],
  ["hex", "1.6", (record) => Buffer.from(record).toString("hex")],
  ["a JSON string", "1.6", (record) => JSON.stringify(envelope(record))],
  ["signedMeterValue", "2.0.1", (record) => record],
  ["signedMeterValue", "2.1", (record) => record],
]) {
  test(`a begin and an end signed as ${form} in OCPP ${version} settle`, async () => {
    const meter = testMeter();
    const session = await charging(meter, version);
    await session.end(wrap(meter.record([["B", 1000]])), wrap(meter.record([["E", 4000]])));
    assert.deepEqual(await verified(session), [3000, true]);
  });
}

for (const [reason, proposalWh, record] of [
  ["badSignature", 0, (meter) => meter.charge(1000, 2000).replace('"RV":2000', '"RV":4000')],
  [
    "meterError",
    500,
    (meter) =>
      meter.record([
        ["B", 1000],
        ["C", 1500],
        ["E", 4000, { ST: "E" }],
      ]),
  ],
  ["signedMismatch", 2000, (meter) => meter.charge(1000, 3000)],
  ["signedMismatch", 3000, (meter) => meter.charge(1000, 9000)],
]) {
  test(`${reason} holds a session at ${proposalWh} Wh, whatever becomes of the key`, async () => {
    const meter = testMeter();
    const session = await charging(meter);
    await session.end(record(meter));
    assert.deepEqual(await held(session), [proposalWh, reason]);
    await register(session.charger, []);
    await net.advance(24 * 3600);
    assert.deepEqual(await verified(session), [proposalWh, proposalWh > 0]);
  });
}

test("a missing signature holds a session until it comes, and leaves the running figures alone", async () => {
  const meter = testMeter();
  const session = await charging(meter);
  await session.charge.sample(3900);
  assert.equal((await net.reaches(session, "charging")).energyWh, 2900);
  await session.end();
  assert.deepEqual(await held(session), [0, "missingSignature"]);
  const meterValue = signed16(meter.charge(1000, 4000), net.now());
  await session.charger.call("MeterValues", {
    connectorId: 1,
    transactionId: session.charge.transactionId,
    meterValue,
  });
  assert.deepEqual(await verified(session), [3000, true]);
});

test("a missing page holds a session until it comes", async () => {
  const meter = testMeter();
  const session = await charging(meter);
  const [begin, between, end] = [
    ["B", 1000],
    ["C", 2000],
    ["E", 4000],
  ].map((reading) => meter.record([reading]));
  await session.end(begin, end);
  assert.deepEqual(await held(session), [0, "missingSignature"]);
  const { transactionId } = session.charge;
  await session.charger.call("MeterValues", {
    connectorId: 1,
    transactionId,
    meterValue: signed16(between, net.now()),
  });
  assert.deepEqual(await verified(session), [3000, true]);
});

test("another card's record holds a session, which settles at what was signed before it", async () => {
  const meter = testMeter();
  const session = await charging(meter, "2.0.1");
  await session.end(
    meter.record(
      [
        ["B", 1000],
        ["C", 1500],
      ],
      { ID: "04AA" },
    ),
    meter.record([["E", 4000]], { ID: "04BB" }),
  );
  assert.deepEqual(await held(session), [500, "mixedRecords"]);
  await net.admin(`/sessions/${session.id}/decide`, { action: "accept" });
  assert.deepEqual(await verified(session), [500, true]);
});

test("a receipt whose records skip pages, as any long charge's do, is valid and says what it cannot show", async () => {
  const meter = testMeter();
  const session = await charging(meter);
  const readings = [["B", 1000], ...Array.from({ length: 20 }, (_, index) => ["C", 1001 + index]), ["E", 4000]];
  await session.end(...readings.map((reading) => meter.record([reading])));
  assert.deepEqual(await verified(session), [3000, true]);
  const receipt = await sdk.getReceipt(net.operator, session.id);
  const { trusted } = await sdk.verifyReceipt(receipt, net.network.app.services.client);
  assert.match(trusted.find(({ code }) => code === "meterKey").detail, /skip from page 1 to page 8/);
});

test("leaving out the stop does not get round the signatures", async () => {
  const session = await charging(testMeter());
  await session.charge.sample(4000);
  await session.charger.status(1, "Available");
  await net.advance(601);
  assert.deepEqual(await held(session), [0, "missingSignature", "missingStop"]);
});

test("a record pays once: at any station, under a new signature, after a restart and without its messages", async () => {
  const meter = testMeter();
  const record = meter.charge(1000, 4000, { ID: "FIRST-DRIVER" });
  const first = await charging(meter);
  await first.end(record);
  assert.deepEqual(await verified(first), [3000, true]);
  await net.network.app.services.store.write(({ db }) =>
    db.deleteFrom("messages").where("sessionId", "=", first.id).execute(),
  );
  await net.network.restart();

  const second = await charging(meter, "2.0.1");
  await second.end(meter.signPayload(record.split("|")[1]));
  assert.deepEqual(await held(second), [0, "reusedRecord"]);
  await net.admin(`/sessions/${second.id}/decide`, { action: "accept" });
  assert.deepEqual(await verified(second), [0, false]);
  assert.doesNotMatch(JSON.stringify(await sdk.getReceipt(second.bearer, second.id)), /FIRST-DRIVER/);
});

test("only its owner registers a station's keys, and a wrong key is refused", async () => {
  const [station, { publicKey }] = [await net.station(), testMeter()];
  const stranger = await sdk.signIn(net.client, await net.driver(0));
  await assert.rejects(sdk.request(stranger, "PATCH", `/api/owner/stations/${station.id}`, { meterKeys: [] }), {
    status: 403,
  });
  await assert.rejects(register(station, [{ publicKey: "04abcd" }]), /not a public key/);
  await assert.rejects(register(station, [{ publicKey }, { publicKey }]), /one key/);
  await register(station, [{ connectorId: 2, publicKey: publicKey.slice(-128).toUpperCase() }]);
  assert.deepEqual((await sdk.getStation(net.client, station.id)).meterKeys, [{ connectorId: 2, publicKey }]);
});

for (const version of VERSIONS) {
  test(`a virtual charger signs in OCPP ${version}`, async (t) => {
    const { id, ratedPowerW } = await net.station();
    const meter = createSigningMeter(id);
    await register({ id }, [{ publicKey: meter.publicKey }]);
    const url = `${net.url.replace("http", "ws")}/ocpp/${id}`;
    const { clock } = net.network;
    const charger = await connectVirtualCharger({
      url,
      id,
      password: PASSWORD,
      version,
      connectors: 1,
      ratedPowerW,
      clock,
      meter,
    });
    t.after(charger.close);
    await charger.plugIn(1, { energyWh: 4321, durationSeconds: 1800 });
    const wanted = { stationId: id, connectorId: 1, prepayment: chg(50) };
    const session = await sdk.startSession(net.client, await net.driver(), wanted);
    await charger.whenCharging(1);
    await net.advance(1800);
    await charger.tick();
    assert.deepEqual(await verified(session), [4321, true]);
  });
}
