import assert from "node:assert/strict";
import { test } from "node:test";
import { maskedJson } from "../../backend/accounts/audit/mask.ts";
import { operationId } from "../../backend/api/route-policy.ts";
import { ROUTES } from "../../backend/api/routes/index.ts";
import { request, signIn } from "../../backend/sdk/index.ts";
import { startNetwork } from "../support/network.ts";

const net = await startNetwork();
const charger = await net.charger({ name: "Old" });
const path = `/api/owner/stations/${charger.id}`;
const [owner, stranger] = [
  await signIn(net.client, charger.station.owner),
  await signIn(net.client, await net.driver(0)),
];
const { address } = charger.station.owner;

const log = async (query = {}) => (await net.admin(`/audit-log?${new URLSearchParams(query)}`)).items;
const ownLog = async (who) => (await request(who, "GET", "/api/owner/audit-log")).items;

test("an operator's decision is recorded, and the owner sees it without the operator's IP address", async () => {
  const paid = await net.pay(charger);
  const charge = await charger.begin(paid.start, 10_000);
  await net.advance(1500);
  await charge.sample(13_000);
  await net.advance(1500);
  await charge.end(0);
  await net.reaches(paid, "held");
  await net.admin(`/sessions/${paid.id}/decide`, { action: "waive" });

  const [[entry], [owners]] = [await log(), await ownLog(owner)];
  assert.deepEqual(
    [entry.actor.credential, entry.stationId, entry.before.status],
    ["operatorToken", charger.id, "held"],
  );
  assert.notEqual(entry.after.status, "held");
  assert.deepEqual(owners, { ...entry, actor: { ...entry.actor, ip: null, userAgent: null } });
  assert.deepEqual(await ownLog(stranger), []);
});

test("an entry says who did what from where, with before and after, and no secret", async () => {
  const { token, id } = await request(owner, "POST", "/api/tokens", { name: "Script", scopes: ["owner:write"] });
  await request({ url: net.url, token }, "PATCH", path, { name: "New", password: "correct horse battery" });
  const [entry, minted] = await log();
  assert.deepEqual(entry.actor, {
    credential: "apiToken",
    address,
    isOperator: false,
    tokenId: id,
    tokenName: "Script",
    staffName: null,
    ip: "127.0.0.1",
    userAgent: "node",
  });
  assert.deepEqual(
    [entry.action, entry.path, entry.outcome, entry.status],
    ["patchOwnerStationsById", path, "done", 200],
  );
  assert.deepEqual(entry.request, { name: "New", password: "[hidden]" });
  assert.deepEqual([entry.before.name, entry.after], ["Old", { ...entry.before, name: "New" }]);
  assert.deepEqual([minted.action, minted.after.id], ["postTokens", id]);
  assert.ok(!JSON.stringify(minted).includes(token.slice(8, -4)));
});

test("a known caller's refused attempt is recorded and shows them nothing, and a stranger's is not recorded", async () => {
  await assert.rejects(request(stranger, "PATCH", path, { name: "Mine" }), { status: 403 });
  await assert.rejects(request(net.client, "PATCH", path, { name: "Nobody's" }), { status: 401 });
  const [{ outcome, status, request: body, before, after, id }] = await log();
  assert.deepEqual([outcome, status, body, before, after], ["refused", 403, { name: "Mine" }, null, null]);
  assert.deepEqual([(await ownLog(owner))[0].id, (await ownLog(stranger))[0].id], [id, id]);
});

test("the log is filtered and paged", async () => {
  const all = await log();
  const ids = async (query) => (await log(query)).map(({ id }) => all.findIndex((entry) => entry.id === id));
  assert.deepEqual(await ids({ outcome: "refused" }), [0]);
  assert.deepEqual(await ids({ address }), [1, 2]);
  assert.deepEqual(await ids({ tokenId: all[1].actor.tokenId }), [1]);
  assert.deepEqual(await ids({ stationId: charger.id }), [0, 1, 3]);
  assert.deepEqual(await ids({ action: "postTokens" }), [2]);
  assert.deepEqual(await ids({ search: "WAIVE" }), [3]);
  assert.deepEqual(await ids({ limit: 2, offset: 1 }), [1, 2]);
  assert.deepEqual([await ids({ to: all[3].at }), await ids({ from: all[3].at })], [[], [0, 1, 2, 3]]);
});

test("every route that changes something for an owner, a registrar or an operator is recorded", async () => {
  const reading = /\/commands\/(list-|get-(?!diagnostics))/;
  for (const route of ROUTES.filter(({ method, path }) => method !== "get" && /^\/api\/(owner|admin)\//.test(path))) {
    await request(stranger, route.method.toUpperCase(), route.path.replace(/\{\w+\}/g, "%00")).catch(() => {});
    assert.equal((await log({ limit: 1 }))[0].action === operationId(route), !reading.test(route.path), route.path);
  }
});

test("reading from a charger is not recorded, whoever does it", async () => {
  const { id, station, answers } = await net.charger();
  answers.GetConfiguration = { configurationKey: [] };
  const before = await log({ limit: 1 });
  for (const who of [await signIn(net.client, station.owner), net.operator])
    await request(who, "POST", `/api/owner/stations/${id}/commands/get-configuration`, {});
  assert.deepEqual(await log({ limit: 1 }), before);
});

test("an action that cannot be recorded does not happen", async () => {
  const rename = (from, to) =>
    net.network.app.services.store.write(({ db }) => db.schema.alterTable(from).renameTo(to).execute());
  await rename("auditEntries", "away");
  await assert.rejects(request(owner, "PATCH", path, { name: "Unseen" }), { status: 500 });
  await rename("away", "auditEntries");
  assert.equal((await request(owner, "GET", path)).name, "New");
});

test("secrets are masked wherever they stand", () => {
  for (const value of [
    { nested: [{ passwordHex: "s3cret" }] },
    { key: "AuthorizationKey", value: "s3cret" },
    { variable: { name: "BasicAuthPassword" }, attributeValue: "s3cret" },
    { component: "SecurityCtrlr", variable: "BasicAuthPassword", value: "s3cret" },
    { list: [{ idToken: { idToken: "s3cret" } }, { idTag: "s3cret" }] },
    { location: "ftp://user:s3cret/@example.com/firmware" },
    { url: "https://example.com/hooks/s3cret" },
    { url: "https://example.com?key=s3cret" },
    { key: "WifiKey", value: "s3cret" },
    { data: JSON.stringify({ password: "s3cret" }) },
    { note: "it was chg_api_s3cret" },
  ])
    assert.doesNotMatch(maskedJson(value), /s3cret/);
  const plain = {
    key: "HeartbeatInterval",
    value: "60",
    hasPassword: true,
    publicKey: "04ab",
    url: "https://example.com/",
  };
  assert.deepEqual(JSON.parse(maskedJson(plain)), plain);
  assert.equal(JSON.parse(maskedJson(Buffer.from("s3cret"))), "a file of 6 bytes");
  assert.ok(maskedJson({ text: "x".repeat(90_000) }).length < 17_000);
  assert.ok(maskedJson(JSON.parse(`${"[".repeat(40_000)}${"]".repeat(40_000)}`)).length < 100);
});
