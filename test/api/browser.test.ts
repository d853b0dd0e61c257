import assert from "node:assert/strict";
import { test } from "node:test";
import { follow } from "../../backend/sdk/follow.ts";
import { request, signIn, watchSession } from "../../backend/sdk/index.ts";
import { signChallenge } from "../../backend/sdk/sign-in.ts";
import { devAccount } from "../../backend/simulator/dev-keys.ts";
import { eventually, startNetwork } from "../support/network.ts";

const operator = devAccount("stationOwner");
const net = await startNetwork({ operators: [operator.address] });

function listen(t, client) {
  const heard = { events: 0, notices: [] };
  (async () => {
    for await (const notices of follow(client, "/api/events", { signal: t.signal })) {
      heard.events += 1;
      heard.notices.push(...notices);
    }
  })();
  return eventually(() => heard.events > 0 && heard.notices);
}

test("the cookie is hidden from scripts, and acts only for our own pages", async () => {
  const wallet = await net.driver(0);
  const json = { "content-type": "application/json" };
  const body = JSON.stringify(await signChallenge(net.client, wallet));
  const login = await fetch(`${net.url}/api/auth/cookie`, { method: "POST", headers: json, body });
  assert.deepEqual(Object.keys(await login.json()), ["address", "expiresAt"]);
  assert.match(login.headers.get("set-cookie"), /HttpOnly; SameSite=Strict/);

  const cookie = login.headers.get("set-cookie").split(";")[0];
  const read = async () => (await fetch(`${net.url}/api/profile`, { headers: { cookie } })).json();
  const rename = (headers) =>
    fetch(`${net.url}/api/profile`, {
      method: "PATCH",
      headers: { ...json, cookie, ...headers },
      body: '{"name":"A"}',
    });
  for (const headers of [{}, { origin: "null" }, { origin: "http://127.0.0.1:1" }])
    assert.equal((await rename(headers)).status, 403);
  assert.equal((await read()).name, null);
  await rename({ origin: net.url });
  assert.equal((await read()).name, "A");

  await fetch(`${net.url}/api/auth/sign-out`, { method: "POST", headers: { cookie, origin: net.url } });
  assert.equal(await read(), null);
});

test("roles come from the chain and the settings", async () => {
  const rolesOf = async (wallet) => (await request(await signIn(net.client, wallet), "GET", "/api/profile")).roles;
  const next = await net.driver(0);
  assert.deepEqual(await rolesOf(next), ["driver"]);
  assert.deepEqual(await rolesOf((await net.station()).owner), ["driver", "owner"]);
  assert.deepEqual(await rolesOf(operator), ["driver", "operator"]);
  assert.deepEqual(await rolesOf(devAccount("registrar")), ["driver", "registrar"]);

  await net.send("contractOwner", "setRegistrar", next.address);
  assert.deepEqual(await rolesOf(next), ["driver", "registrar"]);
  assert.deepEqual(await rolesOf(devAccount("registrar")), ["driver"]);
  await net.send("contractOwner", "setRegistrar", devAccount("registrar").address);
});

test("a session's changes reach its driver, its owner and the operator, and nobody else", async (t) => {
  const charger = await net.charger();
  const driver = await net.driver();
  const as = async (wallet) => listen(t, await signIn(net.client, wallet));
  const told = [await as(driver), await as(charger.station.owner), await as(operator)];
  const others = [await as(await net.driver(0)), await listen(t, net.client)];

  const { id } = await net.pay(charger, { driver });
  for (const notices of told) await eventually(() => notices.some((notice) => notice.id === id));
  const later = await net.station();
  for (const notices of others) {
    await eventually(() => notices.some((notice) => notice.id === later.id));
    assert.deepEqual([...new Set(notices.map(({ type }) => type))], ["station"]);
  }
});

test("a watched session arrives as it changes, through a restart, and only for those who may see it", async () => {
  const charger = await net.charger();
  const session = await net.pay(charger);
  await assert.rejects(watchSession(net.client, session.id).next(), { status: 401 });

  const seen = [];
  const watching = (async () => {
    for await (const { status, energyWh } of watchSession(session.bearer, session.id))
      seen.push(`${status} ${energyWh}`);
  })();
  const charge = await charger.begin(session.start);
  await net.advance(600);
  await charge.sample(1000);
  await eventually(() => seen.includes("charging 1000"));
  await net.network.restart();
  await charger.reconnect();
  await charge.end(1000);
  await watching;
  assert.equal(seen.at(-1), "settled 1000");
});

test("the content security policy allows nothing foreign but the chain", async () => {
  const policy = (await fetch(`${net.url}/`)).headers.get("content-security-policy");
  assert.match(policy, /default-src 'none';script-src 'self';style-src 'self';/);
  assert.ok(policy.includes(`connect-src 'self' ${net.network.rpcUrl};`));
});
