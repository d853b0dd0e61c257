import assert from "node:assert/strict";
import { test } from "node:test";
import { getStation, request, stopSession } from "../../backend/sdk/index.ts";
import { cardHolder } from "../support/card-holder.ts";
import { chg, eventually, startNetwork } from "../support/network.ts";
import { testMeter } from "../support/ocmf.ts";

const net = await startNetwork();

/** A charge of 5 kWh whose transaction has obeyed its stop, or was stopped at the charger, and stayed open. */
async function stopped(charger, standstill = {}, isStoppedLocally = false) {
  const first = await net.pay(charger);
  const begunAt = net.now();
  const charge = await charger.begin(first.start, 1000);
  const { transactionId } = charge;
  await charger.status(1, "Occupied");
  await net.advance(1200);
  await charge.sample(6000);
  if (!isStoppedLocally) {
    await stopSession(first.bearer, first.id);
    await eventually(() => charger.stops.length === 1);
  }
  await charge.sample(6000, { transactionInfo: { transactionId, chargingState: "EVConnected" }, ...standstill });

  /** It draws 1 kWh more, and its stop lists the transaction's first register again. */
  async function goOn(idToken, remoteStartId) {
    await charge.sample(6000, {
      idToken,
      transactionInfo: { transactionId, remoteStartId, chargingState: "Charging" },
    });
    await net.advance(600);
    const meterValue = [
      { timestamp: begunAt, sampledValue: [{ value: 1000, context: "Transaction.Begin" }] },
      { timestamp: net.now(), sampledValue: [{ value: 7000, context: "Transaction.End" }] },
    ];
    await charge.end(0, { meterValue });
    await net.advance(120);
  }
  return { first, charge, goOn };
}

test("a card takes over a transaction that has outlived its stop, and pays only for its own part", async () => {
  const holder = await cardHolder(net);
  const charger = await net.charger({ version: "2.0.1" });
  const { first, goOn } = await stopped(charger);
  const idToken = { idToken: holder.token, type: "ISO14443" };
  await net.advance(120);
  await charger.call("Authorize", { idToken });
  await goOn(idToken);
  assert.equal((await net.reaches(first, "settled")).energyWh, 5000);
  const [second] = await holder.sessions();
  assert.equal((await net.reaches(second, "settled")).energyWh, 1000);
});

test("who goes on in a transaction that its charger had denied pays for none of its earlier energy", async () => {
  const charger = await net.charger({ version: "2.0.1" });
  const { goOn } = await stopped(charger, { meterValue: undefined });
  charger.stopAnswer = "Rejected";
  await net.advance(65);
  await eventually(() => charger.stops.length > 1);
  await net.advance(65);
  await eventually(() =>
    getStation(net.client, charger.id).then(({ connectors }) => connectors[0].status === "preparing"),
  );
  const second = await net.pay(charger);
  await goOn({ idToken: second.start.token, type: "Central" }, second.start.remoteStartId);
  assert.equal((await net.reaches(second, "settled")).energyWh, 1000);
});

test("a connector with a meter key is not sold again while its transaction is open", async () => {
  const charger = await net.charger({ version: "2.0.1" });
  const meterKeys = [{ publicKey: testMeter().publicKey }];
  await request(net.operator, "PATCH", `/api/owner/stations/${charger.id}`, { meterKeys });
  await stopped(charger);
  await assert.rejects(net.order(charger), { code: "connectorBusy" });
});

test("the next payer takes over a transaction that has outlived its stop, and each pays for their part", async () => {
  const charger = await net.charger({ version: "2.0.1" });
  const first = await net.pay(charger);
  const begunAt = net.now();
  const charge = await charger.begin(first.start, 1000);
  const { transactionId } = charge;
  await charger.status(1, "Occupied");
  await net.advance(600);
  await stopSession(first.bearer, first.id);
  await eventually(() => charger.stops.length === 1);
  await charge.sample(0, { transactionInfo: { transactionId, chargingState: "EVConnected" }, meterValue: undefined });
  await eventually(() =>
    charger.received("TriggerMessage").some(({ requestedMessage }) => /Transaction/.test(requestedMessage)),
  );
  await assert.rejects(net.order(charger), { code: "connectorBusy" });
  await charge.sample(3000);

  const second = await net.pay(charger);
  await net.advance(70);
  const { token: idToken, remoteStartId } = second.start;
  const transactionInfo = { transactionId, remoteStartId, chargingState: "Charging" };
  await charge.sample(0, { transactionInfo, idToken: { idToken, type: "Central" }, meterValue: undefined });
  await net.advance(600);
  await charge.end(0, {
    meterValue: [
      { timestamp: begunAt, sampledValue: [{ value: 1000, context: "Transaction.Begin" }] },
      { timestamp: net.now(), sampledValue: [{ value: 4500, context: "Transaction.End" }] },
    ],
  });
  await net.advance(120);
  const bills = [await net.reaches(first, "settled"), await net.reaches(second, "settled")];
  assert.deepEqual([bills.map(({ cost }) => BigInt(cost)), charger.stops.length], [[chg(2), chg(1.5)], 1]);
});

test("a payer who takes over a transaction that we never saw begin pays for none of its earlier energy", async () => {
  const charger = await net.charger({ version: "2.0.1" });
  let seqNo = 7;
  const event = (eventType, registerWh, info = {}) =>
    charger.call("TransactionEvent", {
      eventType,
      triggerReason: "MeterValuePeriodic",
      seqNo: seqNo++,
      timestamp: net.now(),
      evse: { id: 1 },
      transactionInfo: { transactionId: "lost", ...info },
      meterValue: [{ timestamp: net.now(), sampledValue: [{ value: registerWh }] }],
    });
  await event("Updated", 1000);
  await net.advance(120);
  await event("Updated", 1400);
  const paid = await net.pay(charger);
  await event("Updated", 1400, { remoteStartId: paid.start.remoteStartId });
  await net.advance(600);
  await event("Ended", 2400);
  await net.advance(120);
  assert.equal((await net.reaches(paid, "settled")).energyWh, 1000);
});

for (const [story, earlier, billedWh, status = "settled"] of [
  ["one reading", [[undefined, 1000]], 2000, "held"],
  ["one reading, and then the end of its charge", [[undefined, 1000], ["EVConnected"]], 2000, "held"],
  ["one reading, and then a pause", [[undefined, 1000], ["SuspendedEV"]], 2000, "held"],
  [
    "a standstill, and then a charge",
    [[undefined, 1000], [undefined, 1000], ["Charging"], ["EVConnected"]],
    2000,
    "held",
  ],
  ["a reading in a pause", [["EVConnected"], [undefined, 1300]], 2100],
  [
    "a register that stands still",
    [
      [undefined, 1300],
      [undefined, 1300],
    ],
    2100,
  ],
] as const) {
  for (const payer of ["an order", "a card"]) {
    test(`${payer} pays for ${billedWh} Wh in a transaction that we never saw begin, and that showed ${story}`, async () => {
      const holder = await cardHolder(net);
      const charger = await net.charger({ version: "2.0.1" });
      let seqNo = 3;
      const event = (eventType, info, registerWh?, idToken?) =>
        charger.call("TransactionEvent", {
          eventType,
          triggerReason: "ChargingStateChanged",
          seqNo: seqNo++,
          timestamp: net.now(),
          evse: { id: 1 },
          idToken,
          transactionInfo: { transactionId: "lost", ...info },
          meterValue: registerWh && [{ timestamp: net.now(), sampledValue: [{ value: registerWh }] }],
        });
      for (const [chargingState, registerWh] of earlier) {
        await event("Updated", { chargingState }, registerWh);
        await net.advance(45);
      }
      // The register stands at 1300 when this driver's charge begins.
      const paid = payer === "an order" ? await net.pay(charger) : undefined;
      const idToken = { idToken: paid?.start.token ?? holder.token, type: paid ? "Central" : "ISO14443" };
      await event(
        "Updated",
        { remoteStartId: paid?.start.remoteStartId, chargingState: "Charging" },
        undefined,
        idToken,
      );
      await net.advance(60);
      await event("Updated", {}, 1400);
      await net.advance(600);
      await event("Ended", {}, 3400);
      await net.advance(120);
      assert.equal((await net.reaches(paid ?? (await holder.sessions())[0], status)).energyWh, billedWh);
    });
  }
}

test("a charger may say that it charges again before it names the new payer's start", async () => {
  const charger = await net.charger({ version: "2.0.1" });
  const { first, charge, goOn } = await stopped(charger);
  const second = await net.pay(charger);
  await net.advance(70);
  const transactionInfo = { transactionId: charge.transactionId, chargingState: "Charging" };
  await charge.sample(0, { transactionInfo, meterValue: undefined });
  await goOn({ idToken: second.start.token, type: "Central" }, second.start.remoteStartId);
  const bills = [await net.reaches(first, "settled"), await net.reaches(second, "settled")];
  assert.deepEqual([bills.map(({ energyWh }) => energyWh), charger.stops.length], [[5000, 1000], 1]);
});

test("a card that is only shown after the stop does not end the idle time", async () => {
  const holder = await cardHolder(net);
  const charger = await net.charger({ version: "2.0.1", tariff: { idlePerMinute: chg(1) } });
  const { first, charge } = await stopped(charger);
  for (const idToken of ["DEADBEEF", holder.token]) {
    await charge.sample(6000, { idToken: { idToken, type: "ISO14443" } });
    await net.advance(600);
    await charge.sample(6000);
  }
  await charge.end(6000);
  assert.deepEqual([(await net.reaches(first, "settled")).idleSeconds >= 1200, await holder.sessions()], [true, []]);
});

for (const [order, isStoppedLocally, isOrderWaiting] of [
  [["state", "card"], false, false],
  [["state", "card"], false, true],
  [["card", "state"], false, false],
  [["card", "state"], true, false],
  [["card"], false, false],
  [["card"], true, false],
]) {
  const story = `${isStoppedLocally ? "a local" : "our"} stop${isOrderWaiting ? ", while an order waits" : ""}`;
  test(`after ${story}, a card pays for the charge that goes on with the events: ${order}`, async () => {
    const holder = await cardHolder(net);
    const charger = await net.charger({ version: "2.0.1" });
    const { first, charge } = await stopped(charger, {}, isStoppedLocally);
    const waiting = isOrderWaiting && (await net.pay(charger));
    await net.advance(70);
    const events = {
      state: { transactionInfo: { transactionId: charge.transactionId, chargingState: "Charging" } },
      card: { idToken: { idToken: holder.token, type: "ISO14443" } },
    };
    await charger.call("Authorize", events.card);
    for (const name of order) await charge.sample(6000, events[name]);
    await net.advance(120);
    await charge.sample(6400);
    await net.advance(600);
    await charge.end(9000);
    await net.advance(120);
    const bills = [await net.reaches(first, "settled"), await net.reaches((await holder.sessions())[0], "settled")];
    assert.deepEqual(
      bills.map(({ energyWh }) => energyWh),
      [5000, 3000],
    );
    if (waiting) await net.reaches(waiting, "cancelled");
  });
}

test("a card that was only shown does not pay for the charge of an order that names itself late", async () => {
  const [holder, charger] = [await cardHolder(net), await net.charger({ version: "2.0.1" })];
  const { charge, goOn } = await stopped(charger);
  await charge.sample(6000, { idToken: { idToken: holder.token, type: "ISO14443" } });
  const second = await net.pay(charger);
  await charge.sample(6000, { transactionInfo: { transactionId: charge.transactionId, chargingState: "Charging" } });
  await goOn({ idToken: second.start.token, type: "Central" }, second.start.remoteStartId);
  assert.deepEqual([(await net.reaches(second, "settled")).energyWh, await holder.sessions()], [1000, []]);
});

test("an order keeps its transaction's id, though a later session has had it first", async () => {
  const [holder, charger] = [await cardHolder(net), await net.charger({ version: "2.0.1" })];
  const paid = await net.pay(charger);
  await charger.begin({ token: holder.token, connectorId: 2 });
  charger.transactions = 0;
  const charge = await charger.begin(paid.start, 5000);
  await net.advance(600);
  await charge.end(6000);
  assert.equal((await net.reaches(paid, "settled")).energyWh, 1000);
});

test("a charge that goes on under its own token is not cut in two by a card that was shown in its pause", async () => {
  const charger = await net.charger({ version: "2.0.1" });
  const { first, charge, goOn } = await stopped(charger, {}, true);
  await charge.sample(6000, { idToken: { idToken: (await cardHolder(net)).token, type: "ISO14443" } });
  await goOn({ idToken: first.start.token, type: "Central" }, first.start.remoteStartId);
  assert.deepEqual([(await net.reaches(first, "settled")).energyWh, charger.stops], [6000, []]);
});
