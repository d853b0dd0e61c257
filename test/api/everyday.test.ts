import assert from "node:assert/strict";
import { test } from "node:test";
import { send } from "../../backend/sdk/client.ts";
import { request, signIn, stationKey } from "../../backend/sdk/index.ts";
import { cardHolder } from "../support/card-holder.ts";
import { present } from "../support/card-links.ts";
import { chg, startNetwork } from "../support/network.ts";

const net = await startNetwork();

async function ownedCharger(more) {
  const charger = await net.charger(more);
  const owner = await signIn(net.client, charger.station.owner);
  return { charger, owner, change: (body) => request(owner, "PATCH", `/api/owner/stations/${charger.id}`, body) };
}
async function chargeByCard(charger, holder, energyWh) {
  const charge = await charger.begin({ token: holder.token });
  await net.advance(3600);
  await charge.end(energyWh);
  return net.reaches((await holder.sessions()).at(-1), "settled");
}
const found = async (query) =>
  (await request(net.client, "GET", `/api/customer/stations?${new URLSearchParams(query)}`)).items.map(
    ({ name }) => name,
  );

test("a station is found by the words of its place, by its plug, and by distance across the date line", async () => {
  for (const [name, address, latitude, longitude, type] of [
    ["Dom", "Domkloster 4, Köln", 50.94, 6.96, "Type 2"],
    ["Suva", "100% Harbour Road, Suva", -18.14, 178.44, "CCS2"],
    ["Apia", "Beach Road, Apia", -13.83, -171.77, "Type 2"],
  ]) {
    const { charger, owner, change } = await ownedCharger({ name });
    await request(owner, "POST", "/api/owner/locations", {
      name: "Site",
      address,
      latitude,
      longitude,
      stationIds: [charger.id],
    });
    await change({ plugs: [{ connectorId: 1, type }] });
  }
  await net.station({ name: "Anywhere" });
  for (const search of ["köln", "KÖLN", "koln", "köln domkloster"])
    assert.deepEqual(await found({ search }), ["Dom"], search);
  assert.deepEqual(await found({ search: "%" }), ["Suva"]);
  assert.deepEqual(await found({ plugType: "Type 2" }), ["Apia", "Dom"]);
  assert.deepEqual(await found({ latitude: -18, longitude: -179.9 }), ["Suva", "Apia", "Dom", "Anywhere"]);
});

test("an archived station is in no list and sells nothing, keeps its history, and can come back", async () => {
  const [{ charger, owner, change }, holder] = [await ownedCharger({ name: "Old" }), await cardHolder(net)];
  const paid = await net.pay(charger);
  const charge = await charger.begin(paid.start);
  await assert.rejects(change({ archived: true }), { code: "stationBusy" });
  await net.advance(900);
  await charge.end(1000);
  await net.reaches(paid, "settled");
  Object.assign(charger.answers, { SendLocalList: { status: "Accepted" }, GetLocalListVersion: { listVersion: 0 } });
  await net.command(charger, "set-local-list", { cards: [{ token: "FEED0001" }] });
  await change({ archived: true });
  assert.equal(await present(charger, "FEED0001"), "Blocked");

  const count = async (path) => (await request(owner, "GET", `/api/owner/${path}`)).items.length;
  assert.deepEqual(
    [await count("stations"), await count("stations?archived=true"), await count("sessions")],
    [0, 1, 1],
  );
  assert.deepEqual(await found({ search: "Old" }), []);
  await assert.rejects(net.order(charger), { code: "stationUnavailable" });
  assert.notEqual(await present(charger, holder.token), "Accepted");
  // The contract knows nothing of the archive.
  const deadline = Math.floor(Date.parse(net.now()) / 1000) + 600;
  const order = {
    stationId: stationKey(charger.id),
    connectorId: 2,
    tariffId: charger.station.tariffId,
    prepayment: chg(30),
  };
  await net.send(
    holder.driver,
    "startCharging",
    { ...order, driver: holder.driver.address, expiry: 0, deadline, nonce: 12_345n },
    "0x",
  );
  const direct = await net.reaches((await holder.sessions())[0], "cancelled");
  assert.deepEqual([direct.refund, charger.starts.length], [String(chg(30)), 1]);
  await change({ archived: false });
  assert.equal(await present(charger, holder.token), "Accepted");
});

test("an owner finds a card's sessions by its whole number, and is shown only its end", async () => {
  const [{ charger, owner }, holder] = [await ownedCharger(), await cardHolder(net)];
  const { id } = await chargeByCard(charger, holder, 2000);
  await chargeByCard(charger, await cardHolder(net), 1000);
  const search = async (card) =>
    (await request(owner, "GET", `/api/owner/sessions?card=${card}`)).items.map((each) => each.id);
  assert.deepEqual(await search(holder.token.toLowerCase().replace(/..(?!$)/g, "$&:")), [id]);
  assert.deepEqual(await search(holder.token.slice(0, -1)), []);

  const csv = async (client, api) => (await send(client, `/api/${api}/sessions.csv`, { accept: "*/*" })).text();
  assert.ok((await csv(holder.client, "customer")).includes(`${holder.token},Key ring`));
  const owners = await csv(owner, "owner");
  assert.deepEqual([owners.includes(`…${holder.token.slice(-4)}`), owners.includes(holder.token)], [true, false]);

  const guesses = await Promise.allSettled(Array.from({ length: 70 }, (_, index) => search(`GUESS${index}`)));
  assert.ok(guesses.some(({ reason }) => reason?.code === "tooManyCardSearches" && reason.status === 429));
});

test("a receipt keeps its place when the station moves, or its location is renamed", async () => {
  const [{ charger, owner }, holder] = [await ownedCharger(), await cardHolder(net)];
  const moveTo = (address) =>
    request(owner, "POST", "/api/owner/locations", { name: "Site", address, stationIds: [charger.id] });
  const sessions = [];
  const { id } = await moveTo("Bonn");
  for (const change of [
    () => request(owner, "PATCH", `/api/owner/locations/${id}`, { address: "Beuel" }),
    () => moveTo("Paris"),
    () => {},
  ]) {
    sessions.push(await chargeByCard(charger, holder, 1000));
    await change();
    await net.advance(60);
  }
  const sales = await Promise.all(
    sessions.map((each) => request(holder.client, "GET", `/api/customer/sessions/${each.id}/sale`)),
  );
  assert.deepEqual(
    sales.map(({ location }) => location.address),
    ["Bonn", "Beuel", "Paris"],
  );
});

test("a receipt names the seller and the tax of its day. One from before any were given takes the first", async () => {
  const [{ charger, owner }, holder] = [await ownedCharger(), await cardHolder(net)];
  const saleOf = async ({ id }) => {
    const { seller, taxIncluded } = await request(holder.client, "GET", `/api/customer/sessions/${id}/sale`);
    return [seller?.name, taxIncluded];
  };
  const first = await chargeByCard(charger, holder, 11_900);
  assert.deepEqual(await saleOf(first), [undefined, null]);
  await request(owner, "PUT", "/api/owner/seller", { name: "Old Ltd", address: "1 Quay", taxPercent: 19 });
  await net.advance(86_400);
  await request(owner, "PUT", "/api/owner/seller", { name: "New Ltd", address: "2 Quay", taxPercent: 8.1 });
  const second = await chargeByCard(charger, holder, 10_810);
  assert.deepEqual(await saleOf(first), ["Old Ltd", String(chg(1.9))]);
  assert.deepEqual(await saleOf(second), ["New Ltd", String(chg(0.81))]);
});

test("staff cannot reach through a bulk run what they may not do alone, nor read the owner's own cards", async () => {
  const { charger, owner } = await ownedCharger();
  const account = await net.driver(0);
  const clerk = { ...(await signIn(net.client, account)), owner: charger.station.owner.address };
  await request(owner, "PUT", `/api/owner/staff/${account.address}`, { name: "Clerk", role: "operate" });
  await request(clerk, "PUT", `/api/profile/employers/${clerk.owner}`);
  const run = {
    command: "set-configuration",
    stationIds: [charger.id],
    input: { key: "HeartbeatInterval", value: "60" },
  };
  await assert.rejects(request(clerk, "POST", "/api/owner/bulk-runs", run), { code: "beyondStaffRole" });
  const { id } = await request(owner, "POST", "/api/owner/bulk-runs", run);
  await assert.rejects(request(clerk, "GET", `/api/owner/bulk-runs/${id}/results`), { code: "beyondStaffRole" });

  Object.assign(charger.answers, { SendLocalList: { status: "Accepted" }, GetLocalListVersion: { listVersion: 0 } });
  await net.command(charger, "set-local-list", { cards: [{ token: "04CC0000000001" }] }, owner);
  const listed = async (who) =>
    (await request(who, "GET", `/api/owner/stations/${charger.id}/control`)).localList.length;
  assert.deepEqual([await listed(owner), await listed(clerk)], [1, 0]);

  const { items } = await request(owner, "GET", "/api/owner/audit-log?outcome=refused");
  assert.deepEqual(
    items.map(({ actor }) => [actor.staffName, actor.address]),
    [["Clerk", account.address]],
  );
});
