/*
 * A script drove the first release's server and chain through the SDK, the API and OCPP, and wrote no row itself. It left:
 * - database.db.gz after a clean stop, and backup.db.gz from just before it;
 * - chain.json.gz, the state of anvil 1.7.1, and its deployment.json;
 * - receipt.json, of format 1, and answers.json, which has the API's answers by caller and path;
 * - manifest.json: the time, ids, keys, tokens, passwords, and what the chargers remember of their transactions.
 *
 * The time is 2026-01-14 21:10 UTC. One station speaks OCPP 1.6, and one 2.0.1. Their tariff is 0.5 CHG to start, 0.4 a
 * kWh (0.25 from 22:00 to 06:00 in Berlin) and 0.01 a minute. Sessions have every status. The node has lost the signed
 * transactions of the `authorizing` and `settling` ones, and the four `charging` ones began before the off-peak window.
 *
 * The card's driver has a deposit, four cards (one blocked), a vehicle with a weekly schedule, two API tokens (one
 * revoked), and a webhook with one delivery to retry. Its URL is on 127.0.0.2. The test lets the server reach only
 * 127.0.0.1, and changes the URL before the retry is due.
 */
import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { Webhook } from "standardwebhooks";
import { getReceipt, getSession, listCards, request, verifyReceipt } from "../../backend/sdk/index.ts";
import { startListener } from "../support/listener.ts";
import { chg, eventually } from "../support/network.ts";
import { noPostgres, startPostgres } from "../support/postgres.ts";
import { chargecoin, scratch } from "../support/processes.ts";
import { openRelease, readFixture, unpackFixture } from "./open-release.ts";

const { sessions, cards, scheduleId, apiTokens, webhook } = readFixture("manifest.json");
const answers = readFixture("answers.json");
const { contract } = readFixture("deployment.json");

/*
 * Worked out from the tariff: 0.5 CHG to start, 0.4 a kWh, 0.25 a kWh from 21:00 UTC, and 0.01 a minute.
 * The off-peak share of a running charge comes out right only if the readings that the release stored are used.
 */
const BILLS = {
  settling: { energyWh: 5300, offPeakWh: 800, minutes: 40, cost: 2.9, refund: 22.1 },
  settlingByCard: { energyWh: 4100, offPeakWh: 600, minutes: 40, cost: 2.45, refund: 0 },
  authorizing: { energyWh: 2000, offPeakWh: 2000, minutes: 20, cost: 1.2, refund: 25.8 },
  starting: { energyWh: 3000, offPeakWh: 3000, minutes: 20, cost: 1.45, refund: 24.55 },
  charging16: { energyWh: 8000, offPeakWh: 3000, minutes: 60, cost: 3.85, refund: 19.15 },
  charging201: { energyWh: 6600, offPeakWh: 2600, minutes: 60, cost: 3.35, refund: 20.65 },
  chargingByCard16: { energyWh: 4800, offPeakWh: 1800, minutes: 60, cost: 2.75, refund: 0 },
  chargingByCard201: { energyWh: 5800, offPeakWh: 3800, minutes: 60, cost: 2.85, refund: 0 },
  held16: { energyWh: 2000, offPeakWh: 0, minutes: 30, cost: 1.6, refund: 19.4 },
  held201: { energyWh: 2500, offPeakWh: 0, minutes: 30, cost: 1.8, refund: 20.2 },
  newByCard: { energyWh: 4000, offPeakWh: 4000, minutes: 20, cost: 1.7, refund: 0 },
  newBySchedule: { energyWh: 6000, offPeakWh: 6000, minutes: 30, cost: 2.3, refund: 0 },
};

/** Each goes on from where the one before it ended. */
const STEPS = {
  "all that the release answered is still answered": readsBack,
  "its API tokens and session tokens are as good as they were": tokensWork,
  "its receipts verify, and a changed one does not": receiptsVerify,
  "its webhook takes a new URL": webhookTakesNewUrl,
  "the settling sessions settle": settlingSessionsSettle,
  "the authorizing, starting and charging sessions are finished": runningSessionsFinish,
  "its webhook is sent the event that it was owed, and new ones": webhookIsDelivered,
  "its card starts a charge, and its blocked card does not": cardStartsCharge,
  "its schedule starts a charge": scheduleStartsCharge,
  "the held sessions settle, by a decision and by waiting": heldSessionsSettle,
  "everyone has what they are owed, and the contract is solvent": moneyAddsUp,
};

test("the release's database, opened on SQLite", (t) => runSteps(t, unpackFixture("database.db")));

test("the release's backup, restored to SQLite", async (t) => {
  const databaseUrl = join(scratch, "restored.sqlite");
  await restoreBackup(databaseUrl);
  await runSteps(t, databaseUrl);
});

test("the release's backup, restored to PostgreSQL", { skip: noPostgres }, async (t) => {
  const postgres = await startPostgres();
  try {
    await restoreBackup(postgres.url);
    await runSteps(t, postgres.url);
  } finally {
    // Hooks run in the order in which they were added, and the server must stop before its database.
    t.after(postgres.close);
  }
});

async function restoreBackup(databaseUrl) {
  const { code, stderr } = await chargecoin(["restore", unpackFixture("backup.db")], { DATABASE_URL: databaseUrl });
  assert.equal(code, 0, stderr);
}

async function runSteps(t, databaseUrl) {
  const release = await openRelease(t, databaseUrl);
  release.listener = await startListener(t);
  for (const [name, step] of Object.entries(STEPS)) {
    let hasPassed = false;
    await t.test(name, async () => {
      await step(release);
      hasPassed = true;
    });
    // The later steps would only wait for what can no longer happen.
    if (!hasPassed) return;
  }
}

async function readsBack({ clients }) {
  for (const [caller, answersByPath] of Object.entries(answers)) {
    for (const [path, answer] of Object.entries(answersByPath)) {
      const expected = path.startsWith("/api/owner/stations/") ? storedPartOfStation(answer) : answer;
      const actual = await request(clients[caller], "GET", path);
      assert.deepEqual({ [path]: withoutNewFields(actual, expected) }, { [path]: expected });
    }
  }
}

/** A station's URL holds the server's port, and a warning's wording is not stored. */
function storedPartOfStation({ url: _url, warnings, ...station }) {
  return { ...station, warnings: warnings.map(({ code }) => ({ code })) };
}

/** Leaves out the fields that `expected` lacks, at any depth. A list keeps all its items. */
function withoutNewFields(actual, expected) {
  if (!(actual instanceof Object && expected instanceof Object)) return actual;
  if (Array.isArray(actual)) return actual.map((item, index) => withoutNewFields(item, expected[index]));
  const oldFields = Object.entries(actual).filter(([name]) => name in expected);
  return Object.fromEntries(oldFields.map(([name, value]) => [name, withoutNewFields(value, expected[name])]));
}

async function tokensWork({ url }) {
  const reader = { url, token: apiTokens.active };
  assert.ok((await listCards(reader)).some(({ id }) => id === cards.blue.id));
  await assert.rejects(request(reader, "DELETE", `/api/customer/cards/${cards.blue.id}`), {
    code: "insufficientScope",
  });
  await assert.rejects(listCards({ url, token: apiTokens.revoked }), { code: "invalidToken" });

  const watcher = { url, token: sessions.charging16.token };
  assert.equal((await getSession(watcher, sessions.charging16.id)).status, "charging");
}

async function receiptsVerify({ chain, clients }) {
  const receipt = readFixture("receipt.json");
  assert.equal(receipt.format, 1);
  await assertVerifies(receipt, chain);
  const cardReceipt = answers.cardDriver[`/api/customer/sessions/${sessions.settledByCard.id}/receipt`];
  await assertVerifies(cardReceipt, chain);
  assert.deepEqual(await getReceipt(clients.prepayingDriver, sessions.settled.id), receipt);

  const changedCost = { ...receipt, cost: String(chg(1)) };
  const changedEvidence = { ...receipt, evidence: { ...receipt.evidence, closingRegisterWh: 5999 } };
  for (const changed of [changedCost, changedEvidence]) {
    assert.equal((await verifyReceipt(changed, chain, { contract })).valid, false);
  }
}

/** This comes before anything falls due, as nothing listens at the stored URL. */
async function webhookTakesNewUrl({ clients, listener }) {
  const changed = await request(clients.cardDriver, "PATCH", `/api/webhooks/${webhook.id}`, { url: listener.url });
  assert.equal(changed.url, listener.url);
}

async function settlingSessionsSettle(release) {
  await release.connectChargers();
  await release.startMining();
  await assertSettles(release, sessions.settling.id, BILLS.settling);
  await assertSettles(release, sessions.settlingByCard.id, BILLS.settlingByCard);
}

async function runningSessionsFinish(release) {
  const { "DEPOT-16": charger16, "DEPOT-201": charger201 } = release.chargers;
  const remoteStart = await waitForRemoteStart(charger201, sessions.authorizing.connectorId);
  const newTransactions = {
    authorizing: await charger201.begin(remoteStart, 95_000),
    starting: await charger16.begin(sessions.starting.remoteStart, 90_000),
  };
  await release.waitForStatus(sessions.authorizing.id, "charging");
  await release.waitForStatus(sessions.starting.id, "charging");

  await release.moveTo("2026-01-14T21:30:00Z");
  const closingRegistersWh = {
    authorizing: 97_000,
    starting: 93_000,
    charging16: 18_000,
    charging201: 26_600,
    chargingByCard16: 54_800,
    chargingByCard201: 65_800,
  };
  for (const [name, registerWh] of Object.entries(closingRegistersWh)) {
    const { stationId, transaction = newTransactions[name] } = sessions[name];
    await release.chargers[stationId].end(transaction, registerWh);
  }
  for (const name of Object.keys(closingRegistersWh)) await assertSettles(release, sessions[name].id, BILLS[name]);
}

async function webhookIsDelivered({ listener }) {
  const waitForEvent = async (sequence) => {
    const probe = () => listener.requests.find(({ body }) => JSON.parse(body).sequence === sequence);
    const { body, headers } = await eventually(probe, `the delivery of event ${sequence}`);
    return new Webhook(webhook.secret).verify(body, headers);
  };
  const [owed] = answers.cardDriver[`/api/webhooks/${webhook.id}/deliveries`].items;
  assert.equal(owed.status, "pending");
  assert.deepEqual(await waitForEvent(owed.sequence), JSON.parse(owed.body));

  const { type, data } = await waitForEvent(owed.sequence + 1);
  assert.equal(type, "settlement.confirmed");
  assert.equal(data.id, sessions.settlingByCard.id);
}

async function cardStartsCharge(release) {
  const charger = release.chargers["DEPOT-201"];
  assert.equal(await charger.authorize(cards.lost.idTag), "Blocked");
  assert.equal(await charger.authorize(cards.blue.idTag), "Accepted");
  const transaction = await charger.begin({ connectorId: 6, idTag: cards.blue.idTag }, 0);
  const { id } = await waitForChargingSession(release);

  await release.moveTo("2026-01-14T21:50:00Z");
  await charger.end(transaction, 4000);
  await assertSettles(release, id, BILLS.newByCard);
}

async function scheduleStartsCharge(release) {
  const charger = release.chargers["DEPOT-16"];
  await release.moveTo("2026-01-14T22:30:00Z");
  const transaction = await charger.begin(await waitForRemoteStart(charger, 6), 0);
  const { id, budget, vehicleName } = await waitForChargingSession(release);
  assert.equal(budget, String(chg(12)));
  assert.equal(vehicleName, "Zoë's van");

  await release.moveTo("2026-01-14T23:00:00Z");
  await charger.end(transaction, 6000);
  await assertSettles(release, id, BILLS.newBySchedule);
  const { next } = await request(release.clients.cardDriver, "GET", `/api/customer/schedules/${scheduleId}`);
  assert.equal(next.startsAt, "2026-01-21T22:30:00.000Z");
}

async function heldSessionsSettle(release) {
  const { operator } = release.clients;
  await request(operator, "POST", `/api/admin/sessions/${sessions.held16.id}/decide`, { action: "accept" });
  await assertSettles(release, sessions.held16.id, BILLS.held16);

  await release.moveTo("2026-01-15T19:59:00Z");
  assert.equal((await request(operator, "GET", `/api/admin/sessions/${sessions.held201.id}`)).status, "held");
  await release.moveTo("2026-01-15T20:00:00Z");
  await assertSettles(release, sessions.held201.id, BILLS.held201);
}

/** With the two sessions that the release settled, the drivers have spent 18.95 CHG in prepayments and 14.25 by card. */
async function moneyAddsUp({ readContract, addresses, clients, errors }) {
  const { prepayingDriver, cardDriver, owner } = addresses;
  assert.equal(await readContract("balanceOf", prepayingDriver), chg(981.05));
  assert.equal((await readContract("getDeposit", cardDriver)).balance, chg(185.75));
  assert.deepEqual(await readContract("claimable", prepayingDriver), [0n, chg(0.379)]);
  assert.deepEqual(await readContract("claimable", cardDriver), [0n, chg(0.285)]);
  assert.deepEqual(await readContract("claimable", owner), [chg(33.2), chg(0.996)]);

  const books = {
    prepayments: "0",
    deposits: String(chg(185.75)),
    earnings: String(chg(33.2)),
    rewards: String(chg(1.66)),
    pool: String(chg(999_998.34)),
    balance: String(chg(1_000_218.95)),
    solvent: true,
  };
  assert.deepEqual(withoutNewFields(await request(clients.operator, "GET", "/api/admin/solvency"), books), books);
  assert.equal((await request(clients.cardDriver, "GET", "/api/customer/deposit")).reserved, "0");

  const { items } = await request(clients.operator, "GET", "/api/admin/sessions");
  assert.equal(items.length, Object.keys(sessions).length + 2, "only the card and the schedule have added a session");
  const notSettled = items.filter(({ status }) => status !== "settled").map(({ id, status }) => [status, id]);
  assert.deepEqual(notSettled.toSorted(), [
    ["cancelled", sessions.cancelled.id],
    ["expired", sessions.expired.id],
    ["unfunded", sessions.unfunded.id],
  ]);
  assert.deepEqual(errors, []);
}

/** The receipt is checked against the chain, so these are the contract's figures and not only the database's. */
async function assertSettles({ waitForStatus, clients, chain }, id, { energyWh, offPeakWh, minutes, cost, refund }) {
  const session = await waitForStatus(id, "settled");
  const receipt = await getReceipt(clients.operator, id);
  assert.deepEqual(receipt.usage, { energyWh, offPeakWh, chargingSeconds: minutes * 60, idleSeconds: 0 });
  for (const bill of [session, receipt]) {
    assert.equal(bill.cost, String(chg(cost)));
    assert.equal(bill.refund, String(chg(refund)));
    assert.equal(bill.shortfall, "0");
  }
  await assertVerifies(receipt, chain);
}

async function assertVerifies(receipt, chain) {
  const { valid, failures } = await verifyReceipt(receipt, chain, { contract });
  assert.deepEqual({ valid, failures }, { valid: true, failures: [] });
}

function waitForRemoteStart(charger, connectorId) {
  const probe = () => charger.remoteStarts.find((start) => start.connectorId === connectorId);
  return eventually(probe, `a remote start on connector ${connectorId}`);
}

function waitForChargingSession({ clients }) {
  const list = () => request(clients.cardDriver, "GET", "/api/customer/sessions?status=charging");
  return eventually(async () => (await list()).items[0], "a charging session of the card's driver");
}
