import assert from "node:assert/strict";
import { after, test } from "node:test";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import { ROUTES } from "../../backend/api/routes/index.ts";
import { follow, linkCard, request, signIn } from "../../backend/sdk/index.ts";
import { uid } from "../support/card-holder.ts";
import { LOOPBACK, startListener } from "../support/listener.ts";
import { chg, startNetwork } from "../support/network.ts";

/* One wallet is a driver, an owner and an operator. Each of its tokens must read only what its scopes cover. */

const account = privateKeyToAccount(generatePrivateKey());
const net = await startNetwork({ ...LOOPBACK, operators: [account.address] });
await net.network.give(account.address, chg(1000));
const wallet = await signIn(net.client, account);
const [own, foreign] = [await net.charger({ owner: account.address }), await net.charger()];
const get = (client, path) => request(client, "GET", `/api${path}`);

async function mint(...scopes) {
  const { token, id } = await request(wallet, "POST", "/api/tokens", { name: "Script", scopes });
  return { url: net.url, token, id };
}

async function charge(charger, driver) {
  const paid = await net.pay(charger, { driver });
  const transaction = await charger.begin(paid.start);
  await net.advance(600);
  await transaction.end(1000);
  return net.reaches(paid, "settled");
}

const [asDriver, asOwner, asSubscriber] = [
  await mint("customer:read"),
  await mint("owner:read"),
  await mint("webhooks:read"),
];
const writer = await mint("owner:write");
const listener = await startListener({ after });
const webhook = await request(wallet, "POST", "/api/webhooks", { url: listener.url });
const card = await linkCard(wallet, { token: uid(), name: "Key ring" });
const location = await request(writer, "POST", "/api/owner/locations", { name: "Depot" });
await request(writer, "PATCH", `/api/owner/stations/${own.id}`, { name: "Yard" });
await request(wallet, "PATCH", `/api/owner/stations/${foreign.id}`, { name: "Not mine" });
const run = await request(wallet, "POST", "/api/owner/bulk-runs", { command: "clear-cache", stationIds: [foreign.id] });
const [sold, bought] = [await charge(own), await charge(foreign, account)];

/** The names of the things that a token finds, by asking every route with the id of each. */
async function reach(client) {
  const things = { sold, bought, card, webhook, run, otherToken: writer };
  const ids = [...Object.values(things), location, own, foreign].map(({ id }) => id);
  const paths = ROUTES.filter(({ method, path }) => method === "get" && path !== "/api/events").flatMap(({ path }) =>
    ids.map((id) => path.replace(/\{\w+\}/g, id)),
  );
  let seen = "";
  for (const path of new Set(paths)) {
    const response = await fetch(net.url + path, { headers: { authorization: `Bearer ${client.token}` } });
    const text = await response.text();
    assert.notEqual(response.status, 429);
    if (response.ok) seen += path + text;
  }
  return Object.keys(things).filter((name) => seen.includes(things[name].id));
}

test("no route or export shows a token what lies outside its scope", async () => {
  assert.deepEqual(await reach(asDriver), ["bought", "card"]);
  assert.deepEqual(await reach(asOwner), ["sold"]);
  assert.deepEqual(await reach(asSubscriber), ["webhook"]);
  assert.deepEqual(await reach(await mint("profile:read")), []);
  assert.deepEqual(await reach(await mint("webhooks:read", "customer:read")), ["bought", "card", "webhook"]);
  assert.deepEqual(await reach(await mint("webhooks:read", "owner:read")), ["sold", "webhook"]);
  assert.deepEqual(await reach(wallet), ["sold", "bought", "card", "webhook", "run", "otherToken"]);
});

test("a customer's receipt and readings need the owner's scope too", async () => {
  const asBoth = await mint("customer:read", "owner:read");
  for (const part of ["receipt", "readings"]) {
    const path = `/customer/sessions/${sold.id}/${part}`;
    await assert.rejects(get(asDriver, path), { status: 403, code: "insufficientScope", message: /owner:read/ });
    assert.deepEqual(await get(asBoth, path), await get(wallet, path));
  }
});

test("a token finds the owner's actions in the audit log, and who made only its own", async () => {
  const entries = async (client, query = "") => (await get(client, `/owner/audit-log${query}`)).items;
  const shown = async (client) =>
    (await entries(client)).map(({ action, actor }) => [action, actor.tokenId, actor.ip !== null]);
  assert.deepEqual(await shown(asOwner), [
    ["patchOwnerStationsById", null, false],
    ["postOwnerLocations", null, false],
  ]);
  assert.deepEqual(await shown(writer), [
    ["patchOwnerStationsById", writer.id, true],
    ["postOwnerLocations", writer.id, true],
  ]);
  assert.deepEqual(await entries(asOwner, `?tokenId=${writer.id}`), []);
  assert.equal((await entries(wallet, `?tokenId=${writer.id}`)).length, 2);
});

test("the event stream names only what a token's scope covers", async (t) => {
  const stop = new AbortController();
  t.after(() => stop.abort());
  const streams = [asDriver, asOwner, asSubscriber].map((client) =>
    follow(client, "/api/events", { signal: stop.signal }),
  );
  await Promise.all(streams.map((stream) => stream.next()));
  const things = {
    sold: await charge(own),
    bought: await charge(foreign, account),
    location: await request(wallet, "POST", "/api/owner/locations", { name: "Harbour" }),
    webhook: await request(wallet, "PATCH", `/api/webhooks/${webhook.id}`, { enabled: false }),
  };
  // Everyone is told of a station, so this one marks the end.
  const last = await net.station();

  const named = [];
  for (const stream of streams) {
    const ids = [];
    while (!ids.includes(last.id)) ids.push(...(await stream.next()).value.map(({ id }) => id));
    named.push(Object.keys(things).filter((name) => ids.includes(things[name].id)));
  }
  assert.deepEqual(named, [["bought"], ["sold", "location"], ["webhook"]]);
});
