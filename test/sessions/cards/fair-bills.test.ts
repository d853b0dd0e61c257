import assert from "node:assert/strict";
import { test } from "node:test";
import { verifyReceipt } from "../../../backend/contract/receipts/verify-receipt.ts";
import * as sdk from "../../../backend/sdk/index.ts";
import { cardHolder, uid } from "../../support/card-holder.ts";
import { chg, startNetwork } from "../../support/network.ts";
import { setTariff } from "../../support/tariffs.ts";

const net = await startNetwork();
const verify = (receipt) => verifyReceipt(receipt, net.network.app.services.client);

test("a session that overruns offline takes only its own part of a deposit, and its receipt shows the rest", async () => {
  const { token, client, sessions, onChain } = await cardHolder(net, 30, 20, 100);
  const [first, second] = [await net.charger(), await net.charger()];
  const within = await first.begin({ token });
  const overrunning = await second.begin({ token });
  await net.advance(3600);
  await overrunning.end(20_000);
  const trimmed = await net.reaches((await sessions())[1], "settled");
  await within.end(18_000);
  const whole = await net.reaches((await sessions())[0], "settled");
  assert.deepEqual([whole.cost, trimmed.cost, trimmed.shortfall], [chg(18), chg(10), chg(10)].map(String));
  assert.equal(await onChain(), chg(2));

  const receiptOf = ({ id }) => sdk.request(client, "GET", `/api/customer/sessions/${id}/receipt`);
  const [plain, receipt] = [await receiptOf(whole), await receiptOf(trimmed)];
  assert.deepEqual([plain.format, plain.unpaid, (await verify(plain)).valid], [1, undefined, true]);
  assert.deepEqual([receipt.format, receipt.unpaid, (await verify(receipt)).valid], [2, String(chg(10)), true]);
  assert.equal(receipt.evidence.limit.owed.energyWh, 20_000);
  for (const altered of [{ unpaid: "1" }, { unpaid: undefined }, { format: 1 }])
    assert.equal((await verify({ ...receipt, ...altered })).valid, false, JSON.stringify(altered));
});

for (const [name, { isTappedOnline, laterPrice, cost }] of Object.entries({
  "a start that was queued offline pays the price of its tap": { isTappedOnline: true, laterPrice: 2, cost: 8 },
  "the price of the tap holds when the price has fallen too": { isTappedOnline: true, laterPrice: 0.1, cost: 8 },
  "a card that the charger accepted offline pays the price of that time": { laterPrice: 2, cost: 8 },
  "a charger's own word cannot claim an earlier, higher price": { laterPrice: 0.1, cost: 2 },
})) {
  test(name, async () => {
    const { token, sessions } = await cardHolder(net, 100, 100, 100);
    const charger = await net.charger({ tariff: { perKwh: chg(0.4) } });
    await net.advance(5);
    if (isTappedOnline) await charger.call("Authorize", { idTag: token });
    const start = { connectorId: 1, idTag: token, meterStart: 0, timestamp: net.now() };
    await net.advance(3600);
    const stop = { meterStop: 20_000, timestamp: net.now() };
    await setTariff(net, charger, { perKwh: chg(laterPrice) });
    await net.advance(600);
    await charger.reconnect();

    const { transactionId } = await charger.call("StartTransaction", start);
    await charger.call("StopTransaction", { transactionId, ...stop });
    const [session] = await sessions();
    await net.advance(3600);
    assert.equal((await net.reaches(session, "settled")).cost, String(chg(cost)));
    assert.equal((await verify(await sdk.getReceipt(net.operator, session.id))).valid, true);
  });
}

for (const [name, laterTariff] of Object.entries({
  "a card that the charger accepted offline pays for all of its time": undefined,
  "a card that the charger accepted offline does not pay a later tariff of another kind": { perKwh: chg(5) },
})) {
  test(name, async () => {
    const { token, sessions } = await cardHolder(net, 100, 100, 100);
    const charger = await net.charger({ tariff: { perMinute: chg(0.1) } });
    await net.advance(5);
    const startedAtMs = net.network.clock.nowMs();
    await net.advance(3700);
    if (laterTariff) await setTariff(net, charger, laterTariff);
    await charger.reconnect();
    const start = { connectorId: 1, idTag: token, meterStart: 0, timestamp: new Date(startedAtMs).toISOString() };
    const { transactionId } = await charger.call("StartTransaction", start);
    const timestamp = new Date(startedAtMs + 3_600_000).toISOString();
    await charger.call("StopTransaction", { transactionId, meterStop: 10_000, timestamp });
    assert.equal((await net.reaches((await sessions())[0], "settled")).cost, String(chg(6)));
  });
}

test("a price that changes between the tap and the start is not this driver's, whatever the charger's clock says", async () => {
  const { token, sessions } = await cardHolder(net, 100, 100, 100);
  const charger = await net.charger({ tariff: { perKwh: chg(0.4) } });
  await net.advance(5);
  await charger.call("Authorize", { idTag: token });
  await net.advance(20);
  await setTariff(net, charger, { perKwh: chg(2) });
  await net.advance(20);
  const timestamp = "1970-01-01T00:00:00Z";
  const { transactionId } = await charger.call("StartTransaction", {
    connectorId: 1,
    idTag: token,
    meterStart: 0,
    timestamp,
  });
  await net.advance(3600);
  await charger.call("StopTransaction", { transactionId, meterStop: 20_000, timestamp });
  assert.equal((await net.reaches((await sessions())[0], "settled")).cost, String(chg(8)));
});

test("a transaction's reply judges the card that it carries, with that card's status and group", async () => {
  const [driver, stranger, broke] = [await cardHolder(net), await cardHolder(net), await cardHolder(net, 1, 1, 1)];
  const link = ({ client }, more) => sdk.linkCard(client, { token: uid(), name: "Another", ...more });
  const sibling = await link(driver, { parentId: driver.card.id });
  const blocked = await link(stranger, { blocked: true });
  const expiring = await link(stranger, { expiresAt: new Date(net.network.clock.nowMs() + 60_000).toISOString() });
  await net.advance(120);
  const charger = await net.charger({ version: "2.0.1" });
  await charger.begin({ token: broke.token, connectorId: 2 });
  const charge = await charger.begin({ token: driver.token });
  const group = charge.reply.idTokenInfo.groupIdToken;
  assert.ok(group);

  const other = await net.charger({ version: "2.0.1" });
  const elsewhere = await other.begin({ token: stranger.token });
  const answer = async (idToken, transaction = charge) =>
    (await transaction.sample(0, { idToken: { idToken, type: "ISO14443" } })).idTokenInfo;
  assert.deepEqual(await answer(uid()), { status: "Invalid" });
  assert.deepEqual(await answer(blocked.token), { status: "Blocked" });
  assert.deepEqual(await answer(expiring.token), { status: "Expired" });
  assert.deepEqual(await answer(broke.token, elsewhere), { status: "NoCredit" });
  assert.deepEqual(await answer(stranger.token), { status: "Accepted" });
  assert.deepEqual(await answer(sibling.token), { status: "Accepted", groupIdToken: group });
  assert.deepEqual(await answer(driver.token), { status: "Accepted", groupIdToken: group });
  assert.equal((await stranger.sessions()).length, 1);
});

test("a start with no tap and no time pays the lowest price that its driver can have seen, and is held", async () => {
  const { token, sessions } = await cardHolder(net, 100, 100, 100);
  const charger = await net.charger({ tariff: { perKwh: chg(0.4) } });
  await net.advance(60);
  await setTariff(net, charger, { perKwh: chg(2) });
  await net.advance(600);
  const timestamp = "1970-01-01T00:00:00Z";
  const { transactionId } = await charger.call("StartTransaction", {
    connectorId: 1,
    idTag: token,
    meterStart: 0,
    timestamp,
  });
  await net.advance(1800);
  await charger.call("StopTransaction", { transactionId, meterStop: 10_000, timestamp });
  assert.equal((await net.reaches((await sessions())[0], "held")).cost, String(chg(4)));
});

/** Sends a charge of 20 kWh that has waited in the charger's queue, and gives its cost. */
async function reportQueued(charger, holder, timestamp) {
  await charger.reconnect();
  const start = { connectorId: 1, idTag: holder.token, meterStart: 0, timestamp };
  const { transactionId } = await charger.call("StartTransaction", start);
  await charger.call("StopTransaction", { transactionId, meterStop: 20_000, timestamp: net.now() });
  const session = (await holder.sessions()).find(({ stationId }) => stationId === charger.id);
  return (await net.reaches(session, "settled")).cost;
}

test("a tap keeps its price though the card is tapped again, here and elsewhere, before its start arrives", async () => {
  const holder = await cardHolder(net, 300, 100, 300);
  const [charger, other] = [await net.charger({ tariff: { perKwh: chg(0.4) } }), await net.charger()];
  await net.advance(5);
  await charger.call("Authorize", { idTag: holder.token });
  await net.advance(20);
  await setTariff(net, charger, { perMinute: chg(1) });
  await net.advance(20);
  const timestamp = net.now();
  await net.advance(3600);
  await other.call("Authorize", { idTag: holder.token });
  await (await other.begin(holder)).end(0);
  await charger.call("Authorize", { idTag: holder.token });
  assert.equal(await reportQueued(charger, holder, timestamp), String(chg(8)));
});

for (const [minutes, cost] of [
  [2, 8],
  [20, 40],
]) {
  test(`a card accepted offline pays ${cost} if the price rose ${minutes} minutes before its start`, async () => {
    const holder = await cardHolder(net, 100, 100, 100);
    const charger = await net.charger({ tariff: { perKwh: chg(0.4) } });
    await net.advance(60);
    await setTariff(net, charger, { perKwh: chg(2) });
    await net.advance(minutes * 60);
    const timestamp = net.now();
    await net.advance(3600);
    assert.equal(await reportQueued(charger, holder, timestamp), String(chg(cost)));
  });
}

test("a queued start with no time counts from its tap's time on, so its early readings are believed", async () => {
  const holder = await cardHolder(net, 100, 100, 100);
  const charger = await net.charger({ tariff: { perMinute: chg(1) } });
  await net.advance(5);
  await charger.call("Authorize", { idTag: holder.token });
  await net.advance(30);
  const meterValue = [{ timestamp: net.now(), sampledValue: [{ value: "100" }] }];
  await net.advance(600);
  await charger.reconnect();
  const start = { connectorId: 1, idTag: holder.token, meterStart: 0, timestamp: "1970-01-01T00:00:00Z" };
  const { transactionId } = await charger.call("StartTransaction", start);
  await charger.call("MeterValues", { connectorId: 1, transactionId, meterValue });
  await charger.call("StopTransaction", { transactionId, meterStop: 3500, timestamp: net.now() });
  const { energyWh, chargingSeconds } = await net.reaches((await holder.sessions())[0], "settled");
  assert.deepEqual([energyWh, chargingSeconds >= 600], [3500, true]);
});

test("a charge that nobody paid for is listed even if its register proves no energy", async () => {
  const charger = await net.charger();
  const charge = await charger.begin({ token: uid() }, 0);
  await net.advance(120);
  await charge.end(8_574_246);
  const [session] = (await net.admin(`/sessions?stationId=${charger.id}`)).items;
  assert.deepEqual([session.status, session.energyWh], ["unfunded", 0]);
  assert.match(session.cancelReason, /may have drawn more energy/);
});
