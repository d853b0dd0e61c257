import assert from "node:assert/strict";
import { test } from "node:test";
import * as sdk from "../../../backend/sdk/index.ts";
import { cardHolder, uid } from "../../support/card-holder.ts";
import { VERSIONS } from "../../support/central-system.ts";
import { chg, eventually, startNetwork } from "../../support/network.ts";

const net = await startNetwork();
const tap = async (charger, idTag) => (await charger.call("Authorize", { idTag })).idTagInfo;

const holder = (...terms) => cardHolder(net, ...terms);

/** So that no test straddles the midnight at which daily caps begin again. */
const toNextDay = () => net.advance(86_400 - ((net.network.clock.nowMs() / 1000) % 86_400) + 5);

for (const version of VERSIONS) {
  test(`a card pays an OCPP ${version} charger from the deposit, and the rest is withdrawn at once`, async () => {
    const [charger, { driver, client, token, sessions, onChain }] = [await net.charger({ version }), await holder()];
    const charge = await charger.begin({ token: token.toLowerCase() }, 2000);
    assert.equal(charge.verdict, "Accepted");
    await net.advance(1800);
    await charge.end(9000);
    const { funding, cost, refund, driverReward } = await net.reaches((await sessions())[0], "settled");
    assert.deepEqual([funding, cost, refund, driverReward], ["deposit", `${chg(7)}`, "0", `${chg(0.14)}`]);
    assert.deepEqual([await onChain(), (await sdk.getDeposit(client)).balance], [chg(93), `${chg(93)}`]);

    await sdk.withdrawDeposit(client, driver, { amount: chg(93) });
    assert.equal(await net.balanceOf(driver), chg(993));
  });
}

test("a tap makes no call to the chain", async (t) => {
  const [charger, { token }] = [await net.charger(), await holder()];
  t.mock.method(globalThis, "fetch", () => new Promise((_, reject) => reject(new Error("the chain is out of reach"))));
  assert.equal((await tap(charger, token)).status, "Accepted");
  assert.equal((await charger.begin({ token })).verdict, "Accepted");
});

test("a tap is not accepted until it is on disk", async (t) => {
  const [charger, { token }] = [await net.charger(), await holder()];
  const write = t.mock.method(net.network.app.services.store, "write", () => Promise.reject(new Error("disk full")));
  await assert.rejects(tap(charger, token), { rpcErrorCode: "InternalError" });
  write.mock.restore();
  assert.equal((await tap(charger, token)).status, "Accepted");
});

test("a vehicle is known by its MAC address in any spelling, after its cable is in", async () => {
  const [charger, { client, sessions }] = [await net.charger({ version: "2.0.1" }), await holder()];
  await sdk.linkCard(client, { kind: "vehicle", token: "a4-53-ee-01-02-03", name: "Van" });
  assert.equal((await tap(await net.charger(), "VID:A453EE010203")).status, "Accepted");

  const charge = await charger.begin({}, 100);
  const idToken = { idToken: "A4:53:EE:01:02:03", type: "MacAddress" };
  assert.equal((await charge.sample(100, { triggerReason: "Authorized", idToken })).idTokenInfo.status, "Accepted");
  await net.advance(900);
  await charge.end(2100);
  assert.equal((await net.reaches((await sessions())[0], "settled")).cost, `${chg(2)}`);
});

for (const [limit, terms] of [
  ["deposit", [50, 30, 80]],
  ["daily cap", [100, 30, 50]],
]) {
  test(`sessions that begin together share the ${limit}, and each is cut off at its share`, async () => {
    await toNextDay();
    const { token, sessions, onChain } = await holder(...terms);
    const chargers = [await net.charger(), await net.charger(), await net.charger()];
    const charges = await Promise.all(chargers.map((charger) => charger.begin({ token })));
    assert.deepEqual(charges.map(({ verdict }) => verdict).sort(), ["Accepted", "Accepted", "Blocked"]);
    const open = await sessions();
    assert.deepEqual(
      open.map(({ budget }) => budget),
      [`${chg(30)}`, `${chg(20)}`],
    );

    await net.advance(3600);
    const smaller = chargers.findIndex(({ id }) => id === open[1].stationId);
    await charges[smaller].sample(19_990);
    await eventually(() => chargers[smaller].stops[0]);
    await net.advance(3600);
    await Promise.all(charges.map((charge) => charge.end(40_000)));
    for (const session of open) await net.reaches(session, "settled");
    assert.equal(await onChain(), chg(terms[0] - 50));
  });
}

test("the daily cap counts what has settled, until the next UTC day", async () => {
  await toNextDay();
  const [charger, { token, sessions }] = [await net.charger(), await holder(100, 10, 10)];
  const charge = await charger.begin({ token });
  await net.advance(3600);
  await charge.end(10_000);
  await net.reaches((await sessions())[0], "settled");
  assert.notEqual((await tap(charger, token)).status, "Accepted");
  await toNextDay();
  assert.equal((await tap(charger, token)).status, "Accepted");
});

test("what a session has set aside cannot be withdrawn or capped away", async () => {
  const [charger, { driver, client, token }] = [await net.charger(), await holder()];
  await charger.begin({ token });
  const withdraw = (wanted) => sdk.withdrawDeposit(client, driver, wanted);
  await assert.rejects(withdraw({ amount: chg(71) }), /70 CHG can be withdrawn now. 30 CHG is set aside/);
  await assert.rejects(withdraw({ amount: 0n, sessionCap: chg(29) }), { code: "capsInUse" });
  await withdraw({ amount: chg(70) });
  assert.equal((await charger.begin({ token, connectorId: 2 })).verdict, "Blocked");
});

test("a withdrawal counts from when we agree to it, or from its notice on the chain", async () => {
  const [charger, agreed, noticed] = [await net.charger(), await holder(), await holder()];
  const deadline = Math.floor(net.network.clock.nowMs() / 1000) + 600;
  const notice = {
    driver: noticed.driver.address,
    amount: chg(96),
    sessionCap: chg(30),
    dailyCap: chg(80),
    deadline,
    nonce: 999n,
  };
  await net.send(noticed.driver, "requestWithdrawal", notice, "0x");
  assert.equal((await sdk.getDeposit(noticed.client)).sessionBudget, `${chg(4)}`);

  const { control } = net.network.chain;
  await control.setAutomine(false);
  const withdrawn = sdk.withdrawDeposit(agreed.client, agreed.driver, { amount: chg(100) });
  await eventually(async () => (await sdk.getDeposit(agreed.client)).withdrawable === "0");
  assert.equal((await charger.begin({ token: agreed.token })).verdict, "Blocked");
  assert.equal(await agreed.onChain(), chg(100));
  await control.setAutomine(true);
  await control.mine({ blocks: 1 });
  await withdrawn;
});

test("blocking and expiry pass from a parent to its children, and blocking stops their sessions", async () => {
  const [charger, { client, card }] = [await net.charger(), await holder(30)];
  const child = await sdk.linkCard(client, { token: uid(), name: "Second car", parentId: card.id });
  const charge = await charger.begin({ token: child.token });
  const { parentIdTag } = charge.reply.idTagInfo;
  assert.ok(parentIdTag && parentIdTag !== card.token);
  // The whole deposit is set aside, and the parent can end the child's session all the same.
  assert.deepEqual(await tap(charger, card.token), { status: "Accepted", parentIdTag });

  await sdk.changeCard(client, card.id, { blocked: true });
  await eventually(() => charger.stops[0]);
  await charge.end(0);
  assert.equal((await tap(charger, child.token)).status, "Blocked");
  await sdk.changeCard(client, card.id, { blocked: false, expiresAt: net.now() });
  assert.equal((await tap(charger, child.token)).status, "Expired");

  await assert.rejects(sdk.changeCard(client, card.id, { parentId: child.id }), { code: "invalidParent" });
  await assert.rejects(sdk.unlinkCard(client, card.id), { code: "cardHasChildren" });
  await sdk.unlinkCard(client, child.id);
  assert.equal((await tap(charger, child.token)).status, "Invalid");
});

test("the operator frees a parent card, and its children work no more and no less than before", async () => {
  const [charger, { client, sessions }, rightful] = [await net.charger(), await holder(), await holder()];
  const inHours = (hours) => new Date(Date.parse(net.now()) + hours * 3600_000).toISOString();
  const [soon, later] = [inHours(1), inHours(2)];
  for (const [ofParent, ofChild, status, expiresAt] of [
    [{ blocked: true }, {}, "Blocked", null],
    [{ expiresAt: inHours(-1) }, { expiresAt: later }, "Expired"],
    [{}, { blocked: true }, "Blocked", null],
    [{ expiresAt: soon }, {}, "Accepted", soon],
    [{ expiresAt: later }, { expiresAt: soon }, "Accepted", soon],
  ]) {
    const parent = await sdk.linkCard(client, { token: uid(), name: "Not mine", ...ofParent });
    const child = await sdk.linkCard(client, { token: uid(), name: "Mine", parentId: parent.id, ...ofChild });
    await net.admin("/cards/unlink", { token: parent.token });
    assert.deepEqual(await tap(charger, child.token), { status });
    const { items } = await sdk.request(client, "GET", "/api/customer/cards");
    const expected = { parentId: null, expiresAt: expiresAt === undefined ? parent.expiresAt : expiresAt };
    assert.partialDeepStrictEqual(
      items.find(({ id }) => id === child.id),
      expected,
    );
    await sdk.linkCard(rightful.client, { token: parent.token, name: "Mine after all" });
  }

  const parent = await sdk.linkCard(client, { token: uid(), name: "Not mine" });
  const child = await sdk.linkCard(client, { token: uid(), name: "Mine", parentId: parent.id });
  const charges = [
    await charger.begin({ token: parent.token }),
    await charger.begin({ token: child.token, connectorId: 2 }),
  ];
  await net.admin("/cards/unlink", { token: parent.token });
  const stopReasons = Object.fromEntries((await sessions()).map((one) => [one.connectorId, one.stopReason]));
  assert.deepEqual(stopReasons, { 1: "operator", 2: null });
  for (const charge of charges) await charge.end(0);
});

test("a card belongs to one wallet, until the operator frees it", async () => {
  const [mine, theirs] = [await holder(), await holder()];
  const spelling = mine.token.toLowerCase().replace(/..(?!$)/g, "$&:");
  await assert.rejects(sdk.linkCard(theirs.client, { token: spelling, name: "Found" }), { code: "cardTaken" });
  await assert.rejects(sdk.changeCard(theirs.client, mine.card.id, { blocked: true }), { status: 404 });
  await assert.rejects(sdk.changeCard(theirs.client, theirs.card.id, { parentId: mine.card.id }), { status: 404 });
  await net.admin("/cards/unlink", { token: spelling });
  assert.deepEqual(await sdk.listCards(mine.client), []);
});

test("a paused contract or a closed station takes no card", async () => {
  const [charger, { token }] = [await net.charger(), await holder()];
  await net.send("contractOwner", "pause");
  assert.equal((await charger.begin({ token })).verdict, "Blocked");
  await net.send("contractOwner", "unpause");
  assert.equal((await tap(charger, token)).status, "Accepted");
  await net.send("registrar", "setStationSuspended", charger.station.key, true);
  assert.equal((await charger.begin({ token }, 5)).verdict, "Blocked");
});

test("a session that was tapped online and charged offline is billed for its own time, once, at its own tariff", async () => {
  const [charger, { token, sessions, onChain }] = [
    await net.charger({ tariff: { perMinute: chg(1) } }),
    await holder(),
  ];
  await net.advance(5);
  await tap(charger, token);
  const at = (seconds) => new Date(tappedMs + seconds * 1000).toISOString();
  const tappedMs = net.network.clock.nowMs();
  await net.advance(7200);

  const start = { connectorId: 1, idTag: token, meterStart: 0, timestamp: at(20) };
  const { transactionId } = await charger.call("StartTransaction", start);
  await net.advance(5);
  await net.send(charger.station.owner, "setStationTariff", charger.station.key, 1);
  await charger.call("StopTransaction", { transactionId, meterStop: 3000, timestamp: at(620) });
  assert.equal((await net.reaches((await sessions())[0], "settled")).cost, `${chg(10)}`);

  assert.equal((await charger.call("StartTransaction", start)).transactionId, transactionId);
  assert.deepEqual([(await sessions()).length, await onChain()], [1, chg(90)]);
});

test("the contract's events account for its whole balance, deposits included", async () => {
  await net.network.app.catchUp();
  assert.equal((await net.admin("/solvency")).solvent, true);
});
