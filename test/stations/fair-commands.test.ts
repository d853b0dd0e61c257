import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { getReceipt, request, signIn, startSession, topUpDeposit, verifyReceipt } from "../../backend/sdk/index.ts";
import { chg, eventually, startNetwork } from "../support/network.ts";

const net = await startNetwork();
const OK = { status: "Accepted" };
const sessionsAt = async ({ id }) => (await net.admin(`/sessions?stationId=${id}`)).items;

async function cardHolder(token) {
  const account = await net.driver();
  const client = await signIn(net.client, account);
  await topUpDeposit(client, account, { amount: chg(50), sessionCap: chg(20), dailyCap: chg(40) });
  await net.network.app.catchUp();
  const card = await request(client, "POST", "/api/customer/cards", { token, name: "Card" });
  return { client, card };
}

async function verdict(charger, token) {
  const payload = charger.is16 ? { idTag: token } : { idToken: { idToken: token, type: "ISO14443" } };
  const { idTagInfo, idTokenInfo } = await charger.call("Authorize", payload);
  return (idTagInfo ?? idTokenInfo).status;
}

for (const [version, prefix] of [
  ["1.6", "A1"],
  ["2.0.1", "B2"],
]) {
  describe(`in OCPP ${version}`, () => {
    test("an owner's start is free, is recorded so, and works once", async () => {
      const charger = await net.charger({ version });
      await cardHolder(`${prefix}000001`);
      await assert.rejects(net.command(charger, "start", { connectorId: 1, token: `${prefix}000001` }), {
        status: 400,
      });
      await net.command(charger, "start", { connectorId: 1 });
      const [start] = charger.starts;
      assert.equal(await verdict(charger, start.token), "Accepted");
      const charge = await charger.begin(start);
      assert.equal(charge.verdict, "Accepted");
      const order = { stationId: charger.id, connectorId: 1, prepayment: chg(5) };
      await assert.rejects(startSession(net.client, await net.driver(), order), { code: "connectorBusy" });

      await net.advance(1800);
      // A driver holds their card to the reader.
      await charge.sample(4000, { idToken: { idToken: `${prefix}000001`, type: "ISO14443" } });
      await net.command(charger, "stop", { connectorId: 1 });
      assert.equal(await eventually(() => charger.stops[0]), charge.transactionId);
      await net.advance(300);
      await charge.end(5000);
      const [session, ...others] = await sessionsAt(charger);
      assert.partialDeepStrictEqual(session, { funding: "owner", driver: null, cost: "0", energyWh: 5000 });
      assert.deepEqual([others, await verdict(charger, start.token)], [[], "Invalid"]);
    });

    test("a start that was refused, or never taken up, leaves no token that works", async () => {
      const charger = await net.charger({ version });
      await net.command(charger, "start", { connectorId: 1 });
      charger.startAnswer = "Rejected";
      await assert.rejects(net.command(charger, "start", { connectorId: 2 }), { code: "rejected" });
      assert.equal(await verdict(charger, charger.starts[1].token), "Invalid");
      await net.advance(301);
      assert.equal((await charger.begin(charger.starts[0])).verdict, "Expired");
    });

    test("no command takes a connector that a driver has paid for, and a stop before any energy costs nothing", async () => {
      const charger = await net.charger({ version, tariff: { startFee: chg(5), perKwh: chg(1) } });
      const paid = await net.pay(charger);
      for (const [name, more] of [["start"], ["unlock"], ["reserve", { durationMinutes: 5 }]])
        await assert.rejects(net.command(charger, name, { connectorId: 1, ...more }), { code: "connectorBusy" }, name);
      const charge = await charger.begin(paid.start, 100);
      charger.answers.Reset = OK;
      await net.command(charger, "restart", { when: "now" });
      await eventually(() => charger.stops[0]);
      await charge.end(100);
      assert.equal((await net.reaches(paid, "cancelled")).cost, "0");
      assert.equal(await net.balanceOf(paid.driver), chg(1000));
    });

    test("the local list lets the owner's cards charge free, and overrules no driver's card", async () => {
      const [charger, elsewhere] = [await net.charger({ version }), await net.charger({ version })];
      charger.answers.GetLocalListVersion = charger.is16 ? { listVersion: 0 } : { versionNumber: 0 };
      charger.answers.SendLocalList = OK;
      const [drivers, staff, barred, later, old] = [2, 3, 4, 5, 6].map((number) => `${prefix}00000${number}`);
      await cardHolder(drivers);
      const list = (...cards) => net.command(charger, "set-local-list", { cards });
      await assert.rejects(list({ token: drivers.toLowerCase() }), { code: "driversCard" });
      assert.deepEqual(charger.received("SendLocalList"), []);

      const expiresAt = "2020-01-01T00:00:00Z";
      await list({ token: staff }, { token: barred, blocked: true }, { token: later }, { token: old, expiresAt });
      const { client, card } = await cardHolder(later);
      await request(client, "PATCH", `/api/customer/cards/${card.id}`, { blocked: true });
      const verdicts = [];
      for (const token of [staff, barred, later, old]) verdicts.push(await verdict(charger, token));
      assert.deepEqual(verdicts, ["Accepted", "Blocked", "Blocked", "Expired"]);
      assert.equal(await verdict(elsewhere, staff), "Invalid");
      assert.equal((await charger.begin({ token: later, connectorId: 2 })).verdict, "Blocked");

      const charge = await charger.begin({ token: staff });
      await net.advance(600);
      await charge.end(1000);
      assert.partialDeepStrictEqual(await sessionsAt(charger), [{ funding: "owner", cost: "0", energyWh: 1000 }]);
      charger.answers.SendLocalList = { status: "Failed" };
      await assert.rejects(list(), { code: "rejected" });
      assert.equal(await verdict(charger, staff), "Accepted");
    });
  });
}

test("an owner's start takes up a transaction that a cable began", async () => {
  const charger = await net.charger({ version: "2.0.1" });
  const charge = await charger.begin({});
  await net.command(charger, "start", { connectorId: 1 });
  const reply = await charge.sample(0, { idToken: { idToken: charger.starts[0].token, type: "Central" } });
  assert.equal(reply.idTokenInfo.status, "Accepted");
});

test("a driver whom the owner stops pays for the energy, and not for standing there afterwards", async () => {
  const charger = await net.charger({ version: "2.0.1", tariff: { perKwh: chg(1), idlePerMinute: chg(1) } });
  const paid = await net.pay(charger);
  const charge = await charger.begin(paid.start);
  await net.advance(600);
  await charge.sample(3000);
  assert.deepEqual(await net.command(charger, "stop"), { sessionIds: [paid.id] });
  await charge.sample(3000, { transactionInfo: { transactionId: charge.transactionId, chargingState: "EVConnected" } });
  await net.advance(1800);
  await charge.end(3000);
  assert.partialDeepStrictEqual(await net.reaches(paid, "settled"), { cost: `${chg(3)}`, stopReason: "owner" });
  const receipt = await getReceipt(paid.bearer, paid.id);
  assert.deepEqual((await verifyReceipt(receipt, net.network.app.services.client)).failures, []);
});
