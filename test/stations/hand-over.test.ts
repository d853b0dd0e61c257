import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import { test } from "node:test";
import { WebSocket } from "ws";
import { hasPreviousOwnersLogin } from "../../backend/domain/stations/hand-over.ts";
import * as sdk from "../../backend/sdk/index.ts";
import { findStation } from "../../backend/store/stations/stations.ts";
import { openStore } from "../../backend/store/store.ts";
import { readFixture, unpackFixture } from "../compatibility/open-release.ts";
import { cardHolder } from "../support/card-holder.ts";
import { basic, PASSWORD, VERSIONS } from "../support/central-system.ts";
import { chg, eventually, startNetwork } from "../support/network.ts";

const net = await startNetwork();
const NEW_PASSWORD = "the-buyers-own-password";
const path = ({ id }) => `/api/owner/stations/${id}`;
const read = (charger) => sdk.request(net.operator, "GET", path(charger));
const save = (client, charger, settings) => sdk.request(client, "PATCH", path(charger), settings);
const warnings = async (charger) =>
  (await read(charger)).warnings.map(({ code }) => code).filter((code) => code.startsWith("previous"));

/** Returns the buyer, signed in. */
async function sell({ station }) {
  const buyer = await net.driver(0);
  await net.send(station.owner, "transferStation", station.key, buyer.address);
  await net.send(buyer, "acceptStation", station.key);
  await eventually(async () => (await read(station)).owner === buyer.address);
  return sdk.signIn(net.client, buyer);
}

function logsIn({ id, version }, password) {
  const headers = { authorization: basic(id, password) };
  const socket = new WebSocket(`${net.url.replace("http", "ws")}/ocpp/${id}`, `ocpp${version}`, { headers });
  return new Promise((resolve) => socket.on("open", () => resolve(true)).on("error", () => resolve(false))).finally(
    () => socket.terminate(),
  );
}

for (const version of VERSIONS) {
  test(`with the seller's password, an OCPP ${version} charger ends its charge and begins no other`, async () => {
    const [charger, holder] = [await net.charger({ version }), await cardHolder(net)];
    const paid = await net.pay(charger);
    const charge = await charger.begin(paid.start);
    await sell(charger);
    await charger.reconnect();
    assert.deepEqual(await warnings(charger), ["previousOwnersPassword"]);
    const { connectors } = await sdk.getStation(net.client, charger.id);
    assert.deepEqual(
      connectors.map(({ status }) => status),
      ["occupied", "unavailable"],
    );

    await assert.rejects(net.pay(charger, { connectorId: 2 }), { code: "stationUnavailable" });
    assert.notEqual((await charger.begin({ token: holder.token, connectorId: 2 })).verdict, "Accepted");
    assert.deepEqual(await holder.sessions(), []);

    await net.advance(1800);
    await charge.end(5000);
    assert.equal((await net.reaches(paid, "settled")).cost, `${chg(5)}`);
  });

  test(`the buyer changes an OCPP ${version} charger's password during a charge, which is billed`, async () => {
    const charger = await net.virtualCharger({ version });
    const order = (connectorId) => ({ stationId: charger.id, connectorId, prepayment: chg(50) });
    await charger.plugIn(1, { energyWh: 4000, durationSeconds: 1800 });
    const session = await sdk.startSession(net.client, await net.driver(), order(1));
    await charger.whenCharging(1);
    await net.command(charger, "change-password", { password: NEW_PASSWORD }, await sell(charger));
    assert.deepEqual([await logsIn(charger, PASSWORD), await warnings(charger)], [false, []]);

    await eventually(async () => (await read(charger)).online);
    await net.advance(1800);
    await charger.tick();
    assert.equal((await net.reaches(session, "settled")).cost, `${chg(4)}`);
    await sdk.startSession(net.client, await net.driver(), order(2));
  });
}

test("a card that was accepted just before the sale pays for its charge", async () => {
  const [charger, { token, sessions }] = [await net.charger(), await cardHolder(net)];
  await charger.call("Authorize", { idTag: token });
  await sell(charger);
  const charge = await charger.begin({ token });
  await net.advance(1800);
  await charge.end(5000);
  assert.equal((await net.reaches((await sessions())[0], "settled")).cost, `${chg(5)}`);
});

test("neither the same password in another spelling nor another setting counts as a new one", async () => {
  const key = "00ff".repeat(8);
  const station = await net.station({ password: key });
  const buyer = await sell({ station });
  for (const settings of [
    { name: "Mine", loginName: "mine", certificateFingerprint: null },
    { password: key },
    { passwordHex: key },
    { password: key.toUpperCase() },
    { securityProfile: 3, password: key },
    { securityProfile: 1 },
  ]) {
    await save(buyer, station, settings);
    assert.equal((await warnings(station)).length, 1, JSON.stringify(settings));
  }
  await save(buyer, station, { password: NEW_PASSWORD });
  assert.deepEqual(await warnings(station), []);
});

test("a change that the seller began, and the charger confirms after the sale, is still the seller's", async () => {
  const charger = await net.charger();
  const [asked, answer] = [Promise.withResolvers(), Promise.withResolvers()];
  charger.answers.ChangeConfiguration = ({ key }) => {
    if (key !== "AuthorizationKey") return { status: "Accepted" };
    asked.resolve();
    return answer.promise;
  };
  const seller = await sdk.signIn(net.client, charger.station.owner);
  const changed = net.command(charger, "change-password", { password: "the-sellers-last-one" }, seller);
  await asked.promise;
  await sell(charger);
  answer.resolve({ status: "Accepted" });
  await changed;
  assert.deepEqual(await warnings(charger), ["previousOwnersPassword"]);
});

test("the buyer must choose a certificate too, and the seller's password does not outlive that", async () => {
  const station = await net.station();
  await save(net.operator, station, { securityProfile: 3, certificateFingerprint: "aa".repeat(32) });
  const buyer = await sell({ station });
  assert.deepEqual(await warnings(station), ["previousOwnersCertificate"]);
  await save(buyer, station, { certificateFingerprint: "bb".repeat(32) });
  assert.deepEqual(await warnings(station), []);
  await save(buyer, station, { securityProfile: 1 });
  assert.equal(await logsIn({ id: station.id, version: "1.6" }, PASSWORD), false);
});

test("a station that was sold under the first release is closed only if its buyer kept the password", async (t) => {
  const [kept, replaced] = readFixture("manifest.json").stations.map(({ id }) => id);
  const [file, { address: buyer }] = [unpackFixture("database.db"), await net.driver(0)];
  const release = new DatabaseSync(file);
  for (const [id, request] of [
    [kept, '{"name":"Mine"}'],
    [replaced, '{"password":"[hidden]"}'],
  ]) {
    release
      .prepare("update admissions set owner = ? where key = (select key from stations where id = ?)")
      .run(buyer, id);
    release
      .prepare(`insert into auditEntries
        (atMs, credential, isOperator, action, summary, method, path, stationId, owner, request, outcome, ip)
        values (0, 'signIn', 0, 'patchOwnerStationsById', '', 'PATCH', '', ?, ?, ?, 'done', '')`)
      .run(id, buyer, request);
  }
  release.close();

  const store = await openStore(file);
  t.after(() => store.close());
  const stations = await Promise.all([kept, replaced].map((id) => findStation(store.db, id)));
  assert.deepEqual(stations.map(hasPreviousOwnersLogin), [true, false]);
});

test("the seller's certificate does not outlive the buyer's move to a password", async () => {
  const station = await net.station();
  await save(net.operator, station, { securityProfile: 3, certificateFingerprint: "aa".repeat(32) });
  const buyer = await sell({ station });
  const saved = await save(buyer, station, { securityProfile: 1, password: NEW_PASSWORD });
  assert.deepEqual([await warnings(station), saved.certificateFingerprint], [[], null]);
});
