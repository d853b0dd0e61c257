import assert from "node:assert/strict";
import { test } from "node:test";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import { scopeOf } from "../../backend/api/route-policy.ts";
import { ROUTES } from "../../backend/api/routes/index.ts";
import { SCOPES } from "../../backend/domain/access/scopes.ts";
import { follow, request, signIn } from "../../backend/sdk/index.ts";
import { updateToken } from "../../backend/store/accounts/api-tokens.ts";
import { startNetwork } from "../support/network.ts";

const operatorKey = privateKeyToAccount(generatePrivateKey());
const net = await startNetwork({ operators: [operatorKey.address] });
const station = await net.station();
const stationPath = `/api/owner/stations/${station.id}`;
const [owner, operator] = [await signIn(net.client, station.owner), await signIn(net.client, operatorKey)];
const store = () => net.network.app.services.store;

async function mint(wallet, scopes, more = {}) {
  const { token, id } = await request(wallet, "POST", "/api/tokens", { name: "Script", scopes, ...more });
  return { url: net.url, token, id };
}
const listed = async ({ id }) => (await request(owner, "GET", "/api/tokens")).items.find((each) => each.id === id);

test("a token is shown once, is stored nowhere, and notes its last use", async () => {
  const script = await mint(owner, ["owner:read"]);
  assert.equal((await listed(script)).lastUsedAt, null);
  assert.equal((await request(script, "GET", "/api/owner/stations")).items[0].id, station.id);
  const { lastUsedAt, hint, token } = await listed(script);
  assert.deepEqual([typeof lastUsedAt, hint, token], ["string", script.token.slice(-4), undefined]);

  for (const table of ["apiTokens", "auditEntries"]) {
    const rows = JSON.stringify(await store().db.selectFrom(table).selectAll().execute());
    assert.ok(rows.includes(script.id) && !rows.includes(script.token.slice(8)), table);
  }
});

test("writing includes reading, and reading does not include writing", async () => {
  const [reader, writer] = [await mint(owner, ["owner:read"]), await mint(owner, ["owner:write"])];
  await assert.rejects(request(reader, "PATCH", stationPath, { name: "No" }), { status: 403, message: /owner:write/ });
  await request(writer, "PATCH", stationPath, { name: "Yard" });
  assert.equal((await request(writer, "GET", stationPath)).name, "Yard");
  await assert.rejects(request(writer, "GET", "/api/profile"), { status: 403 });
  assert.equal((await request(writer, "GET", "/api/network")).chainId, 31337);
});

test("every guarded route refuses a token that has all scopes but its own", async () => {
  const lacking = new Map();
  for (const route of ROUTES.filter(({ access }) => access !== "anyone")) {
    const needed = scopeOf(route);
    const others = SCOPES.filter((scope) => scope !== needed && scope !== needed.replace(":read", ":write"));
    if (!lacking.has(needed)) lacking.set(needed, await mint(operator, others));
    const code = needed === "never" ? "signInNeeded" : "insufficientScope";
    const asked = request(lacking.get(needed), route.method.toUpperCase(), route.path.replace(/\{\w+\}/g, "x"));
    await assert.rejects(asked, { status: 403, code }, route.path);
  }
});

test("only tokens, a browser's notifications and the sign-in itself are out of every token's reach", () => {
  const closed = ROUTES.filter((route) => route.access !== "anyone" && scopeOf(route) === "never");
  assert.deepEqual(
    new Set(closed.map(({ path }) => path)),
    new Set([
      "/api/auth/sign-out",
      "/api/tokens",
      "/api/tokens/{id}",
      "/api/push-subscriptions",
      "/api/push-subscriptions/{id}",
    ]),
  );
});

test("an operator's token reaches other people's stations only with an admin scope", async () => {
  await assert.rejects(request(await mint(operator, ["owner:write"]), "GET", stationPath), { status: 403 });
  const watcher = await mint(operator, ["owner:write", "admin:read"]);
  assert.equal((await request(watcher, "GET", stationPath)).id, station.id);
  await assert.rejects(request(watcher, "PATCH", stationPath, {}), { status: 403 });
  await assert.rejects(mint(owner, ["admin:read"]), { status: 403 });
});

test("a token expires", async () => {
  await assert.rejects(mint(owner, ["owner:read"], { expiresAt: "2001-01-01T00:00:00Z" }), /in the future/);
  const script = await mint(owner, ["owner:read"], { expiresAt: "2999-01-01T00:00:00Z" });
  await request(script, "GET", stationPath);
  await store().write(({ db }) => updateToken(db, script.id, { expiresAtMs: Date.now() }));
  await assert.rejects(request(script, "GET", stationPath), { status: 401, code: "invalidToken" });
  assert.equal((await listed(script)).status, "expired");
});

test("revoking ends a token's streams, and no other's", async () => {
  const [script, spared] = [await mint(owner, ["owner:read"]), await mint(owner, ["owner:read"])];
  const stop = new AbortController();
  const links = [];
  const streams = ["/api/events", "/api/flags"].map((path) => follow(script, path));
  const other = follow(spared, "/api/events", { signal: stop.signal, onLink: (isUp) => links.push(isUp) });
  await Promise.all([...streams, other].map((stream) => stream.next()));

  assert.equal((await request(owner, "DELETE", `/api/tokens/${script.id}`)).status, "revoked");
  await Promise.all(streams.map((stream) => assert.rejects(Array.fromAsync(stream), { status: 401 })));
  await other.next();
  assert.deepEqual(links, [true]);
  stop.abort();
});

test("a wallet has at most 20 tokens that work", async () => {
  const wallet = await signIn(net.client, await net.driver(0));
  const results = await Promise.allSettled(Array.from({ length: 21 }, () => mint(wallet, ["customer:read"])));
  assert.deepEqual(
    results.flatMap(({ reason }) => reason?.code ?? []),
    ["tooManyTokens"],
  );
  await request(wallet, "DELETE", `/api/tokens/${results.find(({ value }) => value).value.id}`);
  await mint(wallet, ["customer:read"]);
});

test("a token loses what its wallet loses", async () => {
  const script = await mint(operator, ["admin:read"]);
  await request(script, "GET", "/api/admin/sessions");
  net.network.app.services.operators.length = 0;
  await assert.rejects(request(script, "GET", "/api/admin/sessions"), { status: 403 });
});
