import assert from "node:assert/strict";
import { test } from "node:test";
import { z } from "zod";
import { route } from "../../backend/api/route.ts";
import { CLIENT_ID_HEADER, DEFAULT_LIMITS } from "../../backend/domain/access/caller-limits.ts";
import { createMemoryRateLimiter } from "../../backend/platform/rate-limiter.ts";
import { request, signIn } from "../../backend/sdk/index.ts";
import { eventually, startNetwork } from "../support/network.ts";

const endlessFile = route({
  method: "get",
  path: "/api/customer/endless.csv",
  summary: "",
  access: "wallet",
  produces: ["text/csv"],
  reply: z.void(),
  handle: async (_services, { response }) => void response.type("text/csv").write("a\n"),
});
const net = await startNetwork({ extraRoutes: [endlessFile] });
const { services } = net.network.app;
const [wallet, neighbour] = await Promise.all([0, 0].map(async () => signIn(net.client, await net.driver(0))));
const charger = await net.charger();
const { bearer: sessionBearer } = await net.pay(charger);
const script = await request(wallet, "POST", "/api/tokens", { name: "Script", scopes: ["customer:read"] });

/** Full buckets, on a clock that moves only when the test says so. */
function limit({ trustProxy = false, ...changes } = {}) {
  const clock = { nowMs: 0 };
  const rateLimiter = createMemoryRateLimiter(() => clock.nowMs);
  Object.assign(services, { trustProxy, rateLimiter, limits: { ...DEFAULT_LIMITS, ...changes } });
  return clock;
}

const as = ({ token }) => ({ authorization: `Bearer ${token}` });
const get = (headers, path = "/api/network") => fetch(net.url + path, { headers });

/** How many of so many requests pass. */
async function passed(count, headersOf, path?) {
  const statuses = [];
  for (let index = 0; index < count; index++) {
    const response = await get(headersOf(index), path);
    await response.text();
    statuses.push(response.status);
  }
  return statuses.filter((status) => status !== 429).length;
}

test("a caller gets a burst of 15 and 10 a second, and is told how long to wait", async () => {
  const clock = limit();
  assert.equal(await passed(20, () => as(wallet)), 15);
  const refused = await get(as(wallet));
  assert.deepEqual([refused.headers.get("retry-after"), (await refused.json()).details.code], ["1", "rateLimited"]);
  clock.nowMs += 1000;
  assert.equal(await passed(20, () => as(wallet)), 10);
  assert.equal(await passed(20, () => as(wallet), "/api/health"), 20);
});

test("each kind of caller at one address has a limit of its own", async () => {
  limit({ burst: 2 });
  const visitors = [{}, { [CLIENT_ID_HEADER]: "a" }, { [CLIENT_ID_HEADER]: "b" }];
  for (const headers of [...visitors, ...[wallet, neighbour, script, sessionBearer, net.operator].map(as)])
    assert.equal(await passed(3, () => headers), 2);
});

test("made-up tokens and forwarding headers gain nothing", async () => {
  limit({ burst: 3 });
  const madeUp = (index) => ({
    ...as({ token: `${index % 2 ? "chg_api_" : ""}${index}` }),
    "x-forwarded-for": `192.0.2.${index}`,
  });
  assert.equal(await passed(8, madeUp), 3);
});

test("an address has a ceiling, which one busy caller cannot fill and strangers cannot take from drivers", async () => {
  limit({ burst: 2, callersPerAddress: 3 });
  assert.equal(await passed(10, () => ({})), 2);
  assert.equal(await passed(10, (index) => ({ [CLIENT_ID_HEADER]: `${index}` })), 4);
  assert.equal(await passed(1, () => as(sessionBearer)), 1);
});

test("behind a proxy the address that it adds counts, and an IPv6 subscriber is one caller", async () => {
  limit({ burst: 2, trustProxy: true });
  const from = (addressOf) => passed(4, (index) => ({ "x-forwarded-for": addressOf(index) }));
  assert.equal(await from((index) => `192.0.2.${index}`), 4);
  assert.equal(await from((index) => `192.0.2.${index}, 198.51.100.1`), 2);
  assert.equal(await from((index) => (index % 2 ? `198.51.100.2:500${index}` : "::ffff:198.51.100.2")), 2);
  assert.equal(await from((index) => (index % 2 ? `2001:db8:0:1::${index}` : `[2001:DB8:0:1:${index}::]:443`)), 2);
  assert.equal(await from((index) => `2001:db8:1:${index}::1`), 4);
  assert.equal(await from((index) => `nonsense-${index}`), 2);
});

for (const [kind, path, code] of [
  ["streams", "/api/events", "tooManyStreams"],
  ["streams", "/api/flags", "tooManyStreams"],
  ["exports", endlessFile.path, "tooManyExports"],
]) {
  test(`only so many of ${path} are open at once`, async () => {
    limit({ burst: 100_000, [kind]: 2 });
    const open = (who) => get({ ...as(who), accept: "text/event-stream" }, path);
    const openSoon = (who) => eventually(() => open(who).then((response) => response.ok && response));
    const held = [await openSoon(wallet), await openSoon(wallet), await openSoon(neighbour)];
    const refused = await open(wallet);
    assert.deepEqual([refused.headers.get("retry-after"), (await refused.json()).details.code], ["5", code]);
    await held.shift().body.cancel();
    held.push(await openSoon(wallet));
    await Promise.all(held.map(({ body }) => body.cancel()));
  });
}

test("revoking a token breaks off its download", async () => {
  limit();
  const download = await get(as(script), endlessFile.path);
  const broken = assert.rejects(download.text(), /terminated/);
  await request(wallet, "DELETE", `/api/tokens/${script.id}`);
  await broken;
});

test("the SDK waits as long as it is told, and a random time more", async (t) => {
  const clock = limit({ burst: 1 });
  await request(wallet, "GET", "/api/network");
  await assert.rejects(request({ ...wallet, maxRetries: 0 }, "GET", "/api/network"), { status: 429 });

  const timers = t.mock.method(globalThis, "setTimeout");
  t.mock.method(Math, "random", () => 0.1);
  const statuses = [];
  async function watched(url, init) {
    const response = await fetch(url, init);
    if (statuses.push(response.status) === 2) clock.nowMs += 1000;
    return response;
  }
  assert.equal((await request({ ...wallet, fetch: watched }, "PATCH", "/api/profile", { name: "Late" })).name, "Late");
  assert.deepEqual(statuses, [429, 429, 200]);
  const waits = timers.mock.calls.map((call) => call.arguments[1]);
  assert.ok(waits.includes(1025) && waits.includes(1050), `${waits}`);
});
