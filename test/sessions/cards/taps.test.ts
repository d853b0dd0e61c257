import assert from "node:assert/strict";
import { test } from "node:test";
import { linkCard, request } from "../../../backend/sdk/index.ts";
import { cardHolder, uid } from "../../support/card-holder.ts";
import { chg, eventually, startNetwork } from "../../support/network.ts";
import { setTariff } from "../../support/tariffs.ts";

const net = await startNetwork();
const secondsAgo = (seconds) => new Date(net.network.clock.nowMs() - seconds * 1000).toISOString();

/** A card, and a charger that has been in reach for long. */
async function meet(perKwh, version) {
  const holder = await cardHolder(net, 300, 100, 300);
  const charger = await net.charger({ version, tariff: { perKwh: chg(perKwh), idlePerMinute: chg(1) } });
  await net.advance(3600);
  await charger.call("Heartbeat", {});
  return { holder, charger, tap: (idTag = holder.token) => charger.call("Authorize", { idTag }) };
}

/** Reports a charge of 20 kWh, and gives the station's newest session. */
async function report(charger, idTag, startedAt, stoppedAt = net.now()) {
  const start = { connectorId: 1, idTag, meterStart: 1000, timestamp: startedAt };
  const { transactionId } = await charger.call("StartTransaction", start);
  if (typeof stoppedAt === "function") await net.advance(3600);
  const timestamp = typeof stoppedAt === "function" ? stoppedAt() : stoppedAt;
  await charger.call("StopTransaction", { transactionId, meterStop: 21_000, timestamp });
  return (await net.admin(`/sessions?stationId=${charger.id}`)).items[0];
}

async function assertCost(session, amount) {
  assert.deepEqual([session.holdReasons, session.cost], [[], String(chg(amount))]);
  assert.equal((await net.reaches(session, "settled")).cost, String(chg(amount)));
}

test("a second tap replaces the first, though a slow clock stamps the start before it", async () => {
  const { holder, charger, tap } = await meet(2);
  await tap();
  await net.advance(300);
  await setTariff(net, charger, { perKwh: chg(0.4) });
  await net.advance(300);
  await tap();
  await assertCost(await report(charger, holder.token, secondsAgo(90), () => secondsAgo(90)), 8);
});

for (const [how, ending] of Object.entries({
  "names the card": ({ token }) => ({ idTag: token, reason: "EVDisconnected" }),
  "gives no reason": () => ({}),
})) {
  test(`a tap that ended a charge does not price the next, if the stop ${how}`, async () => {
    const { holder, charger, tap } = await meet(2);
    const first = await charger.begin(holder);
    await net.advance(600);
    await tap();
    await first.end(1000, ending(holder));
    await net.advance(60);
    await setTariff(net, charger, { perKwh: chg(0.4) });
    await net.advance(300);
    await assertCost(await report(charger, holder.token, net.now(), net.now), 8);
  });
}

test("a tap that ended a charge does not price the next, if an event before the stop names the card", async () => {
  const { holder, charger } = await meet(2, "2.0.1");
  const first = await charger.begin(holder);
  await net.advance(600);
  const idToken = { idToken: holder.token, type: "ISO14443" };
  await charger.call("Authorize", { idToken });
  await first.sample(1000, { triggerReason: "StopAuthorized", idToken });
  await first.end(1000, { transactionInfo: { transactionId: first.transactionId, stoppedReason: "EVDisconnected" } });
  await net.advance(60);
  await setTariff(net, charger, { perKwh: chg(0.4) });
  await net.advance(300);
  const next = await charger.begin(holder, 1000);
  await net.advance(3600);
  await next.end(21_000);
  await assertCost((await net.admin(`/sessions?stationId=${charger.id}`)).items[0], 8);
});

for (const laterPrice of [0.4, 2]) {
  test(`a tap that overtakes the queue is not that of the queued start, at a later price of ${laterPrice}`, async () => {
    const { holder, charger, tap } = await meet(0.4);
    const startedAt = net.now();
    await net.advance(1800);
    if (laterPrice !== 0.4) await setTariff(net, charger, { perKwh: chg(laterPrice) });
    await net.advance(1800);
    await charger.reconnect();
    await tap();
    await assertCost(await report(charger, holder.token, startedAt), 8);
  });
}

test("a card's new wallet does not pay for a charge from before it was linked", async () => {
  const { holder, charger, tap } = await meet(1);
  const next = await cardHolder(net);
  await tap();
  const startedAt = net.now();
  await net.advance(3600);
  await request(holder.client, "DELETE", `/api/customer/cards/${holder.card.id}`);
  await linkCard(next.client, { token: holder.token, name: "Handed on" });
  await charger.reconnect();
  assert.equal((await report(charger, holder.token, startedAt)).status, "unfunded");
});

test("a queued charge is paid though its card has expired and its station has closed since", async () => {
  const { holder, charger, tap } = await meet(1);
  const { token } = await linkCard(holder.client, { token: uid(), name: "Day pass", expiresAt: secondsAgo(-600) });
  await tap(token);
  const startedAt = net.now();
  await net.advance(3600);
  await net.send(charger.station.owner, "setStationActive", charger.station.key, false);
  await charger.reconnect();
  await assertCost(await report(charger, token, startedAt), 20);
});

test("no idle time is billed after the operator has unlinked the card", async () => {
  const { holder, charger } = await meet(1, "2.0.1");
  const charge = await charger.begin(holder);
  const state = (chargingState) => ({ transactionInfo: { transactionId: charge.transactionId, chargingState } });
  await charge.sample(0, state("Charging"));
  await net.advance(600);
  await net.admin("/cards/unlink", { token: holder.token });
  await eventually(() => charger.stops.length > 0);
  await charge.sample(3000, state("EVConnected"));
  await net.advance(3600);
  await charge.end(3000);
  await assertCost((await holder.sessions())[0], 3);
});

test("the owner can unlock and stop a transaction that its cable began and whose card was refused", async () => {
  const { charger } = await meet(1, "2.0.1");
  const charge = await charger.begin({});
  await charge.sample(0, { idToken: { idToken: uid(), type: "ISO14443" } });
  charger.answers.UnlockConnector = { status: "Unlocked" };
  await net.command(charger, "unlock", { connectorId: 1 });
  await net.command(charger, "stop", { connectorId: 1 });
  assert.equal(await eventually(() => charger.stops[0]), charge.transactionId);
});

test("a tap keeps its price though the card's charge at the other connector ends before its start", async () => {
  const { holder, charger, tap } = await meet(0.4);
  const other = await charger.begin({ token: holder.token, connectorId: 2 });
  await net.advance(600);
  await tap();
  await other.end(1000, { reason: "EVDisconnected" });
  await net.advance(20);
  await setTariff(net, charger, { perKwh: chg(2) });
  await assertCost(await report(charger, holder.token, net.now(), net.now), 8);
});

test("a tap before midnight does not hold its charge to yesterday's daily cap", async () => {
  const [holder, charger] = [await cardHolder(net, 100, 30, 30), await net.charger()];
  const untilMidnight = () => 86_400 - ((net.network.clock.nowMs() / 1000) % 86_400);
  await net.advance(Math.floor(untilMidnight()) + 60);
  await assertCost(await report(charger, holder.token, net.now(), net.now), 20);
  await net.advance(Math.floor(untilMidnight()) - 300);
  await charger.call("Authorize", { idTag: holder.token });
  await net.advance(600);
  await assertCost(await report(charger, holder.token, net.now(), net.now), 20);
});

test("a bill that waits for the contract frees the rest of its deposit", async () => {
  const [holder, charger] = [await cardHolder(net, 100, 100, 100), await net.charger()];
  await net.advance(5);
  const startedAt = net.now();
  await net.advance(7200);
  await setTariff(net, charger, { perKwh: chg(0.3) });
  await net.advance(60);
  await charger.reconnect();
  const session = await report(charger, holder.token, startedAt);
  assert.equal((await charger.call("Authorize", { idTag: holder.token })).idTagInfo.status, "Accepted");
  await net.advance(7200);
  await assertCost(session, 6);
});

/** A charge at 1 CHG a minute that begins at `timestamp`, and whose start its charger has yet to send. */
async function beginUnheard() {
  const charger = await net.charger({ tariff: { perMinute: chg(1) } });
  const paid = await net.pay(charger);
  await net.advance(5);
  return { charger, paid, timestamp: net.now() };
}

test("a pause that a slow line delivers just before the start counts from the start", async () => {
  const { charger, paid, timestamp } = await beginUnheard();
  await net.advance(120);
  await charger.status(1, "SuspendedEVSE");
  const start = { connectorId: 1, idTag: paid.start.token, meterStart: 0, timestamp };
  const { transactionId } = await charger.call("StartTransaction", start);
  await charger.status(1, "Charging");
  await net.advance(120);
  await charger.call("StopTransaction", { transactionId, meterStop: 200, timestamp: net.now() });
  assert.equal(Math.round((await net.reaches(paid, "settled")).chargingSeconds / 60), 2);
});

test("a status of charging that a slow line delivers just before the start counts from its timestamp", async () => {
  const { charger, paid, timestamp } = await beginUnheard();
  await net.advance(60);
  const repeatedAt = net.now();
  await net.advance(120);
  const charging = { connectorId: 1, errorCode: "NoError", status: "Charging" };
  await charger.call("StatusNotification", { ...charging, timestamp });
  const start = { connectorId: 1, idTag: paid.start.token, meterStart: 1000, timestamp };
  const { transactionId } = await charger.call("StartTransaction", start);
  await charger.call("StatusNotification", { ...charging, timestamp: repeatedAt });
  await net.advance(120);
  await charger.call("StopTransaction", { transactionId, meterStop: 1900, timestamp: net.now() });
  assert.equal(Math.round((await net.reaches(paid, "settled")).chargingSeconds / 60), 5);
});

test("the last status of a charge that ran offline does not make the time before it a wait for the cable", async () => {
  const { charger, paid, timestamp } = await beginUnheard();
  await net.advance(120);
  const resumedAt = net.now();
  await net.advance(120);
  await charger.reconnect();
  const charging = { connectorId: 1, errorCode: "NoError", status: "Charging", timestamp: resumedAt };
  await charger.call("StatusNotification", charging);
  const start = { connectorId: 1, idTag: paid.start.token, meterStart: 1000, timestamp };
  const { transactionId } = await charger.call("StartTransaction", start);
  await net.advance(60);
  await charger.call("StopTransaction", { transactionId, meterStop: 1900, timestamp: net.now() });
  assert.equal(Math.round((await net.reaches(paid, "settled")).chargingSeconds / 60), 5);
});

test("a status of charging that overtakes a late start counts from its own time", async () => {
  const { charger, paid, timestamp } = await beginUnheard();
  await net.advance(240);
  await charger.status(1, "Charging");
  const start = { connectorId: 1, idTag: paid.start.token, meterStart: 1000, timestamp };
  const { transactionId } = await charger.call("StartTransaction", start);
  const meterValue = [{ timestamp: net.now(), sampledValue: [{ value: "1000" }] }];
  await charger.call("MeterValues", { connectorId: 1, transactionId, meterValue });
  await net.advance(300);
  await charger.call("StopTransaction", { transactionId, meterStop: 1900, timestamp: net.now() });
  assert.equal(Math.round((await net.reaches(paid, "settled")).chargingSeconds / 60), 5);
});

test("a start with no time counts from its tap, though it has waited for an hour", async () => {
  const { holder, charger, tap } = await meet(1);
  await tap();
  await net.advance(3600);
  await charger.reconnect();
  assert.equal((await report(charger, holder.token, "1970-01-01T00:00:09Z")).energyWh, 20_000);
});

test("a pause by a limit is free, though the limit was lifted before the charge's queued start arrived", async () => {
  const { holder, charger } = await meet(1, "2.0.1");
  charger.answers.SetChargingProfile = charger.answers.ClearChargingProfile = { status: "Accepted" };
  await net.command(charger, "set-power-limit", { connectorId: 1, limit: 0, unit: "kW" });
  await net.advance(60);
  const timestamp = net.now();
  await net.advance(1800);
  await charger.reconnect();
  await net.command(charger, "clear-power-limit", { connectorId: 1 });
  const charge = await charger.begin(holder, 0, timestamp);
  const state = (chargingState) => ({ transactionInfo: { transactionId: charge.transactionId, chargingState } });
  await charge.sample(0, { ...state("SuspendedEV"), timestamp, meterValue: undefined });
  await charge.sample(0, state("Charging"));
  await net.advance(600);
  await charge.end(3000);
  const [session] = await holder.sessions();
  assert.deepEqual([session.startedAt, session.energyWh, Math.round(session.idleSeconds / 60)], [timestamp, 3000, 0]);
});

test("the wait for the cable is free, though the charger told of it before it sent its queued start", async () => {
  const [holder, charger] = [await cardHolder(net), await net.charger({ tariff: { perMinute: chg(1) } })];
  await net.advance(5);
  const startedAt = net.now();
  await net.advance(60);
  await charger.reconnect();
  await charger.status(1, "Preparing");
  const charge = await charger.begin(holder, 1000, startedAt);
  await net.advance(60);
  await charger.status(1, "Charging");
  await net.advance(60);
  await charge.end(1100);
  assert.equal(Math.round((await holder.sessions())[0].chargingSeconds / 60), 1);
});

test("a wait for the cable that a slow line delivers just before the start was over when that began", async () => {
  const [holder, charger] = [await cardHolder(net), await net.charger({ tariff: { perMinute: chg(1) } })];
  await net.advance(5);
  await charger.call("Authorize", { idTag: holder.token });
  const timestamp = net.now();
  await net.advance(60);
  await charger.status(1, "Preparing");
  const charge = await charger.begin(holder, 1000, timestamp);
  await charger.call("StatusNotification", { connectorId: 1, errorCode: "NoError", status: "Charging", timestamp });
  await net.advance(120);
  await charge.sample(1300);
  await net.advance(120);
  await charge.end(1500);
  assert.equal(Math.round((await holder.sessions())[0].chargingSeconds / 60), 5);
});
