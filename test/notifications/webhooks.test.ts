import assert from "node:assert/strict";
import { test } from "node:test";
import { Webhook } from "standardwebhooks";
import { envelope, queueDelivery } from "../../backend/notifications/webhooks/queue.ts";
import { linkCard, request, signIn, topUpDeposit } from "../../backend/sdk/index.ts";
import { changeSession } from "../../backend/sessions/lifecycle/save.ts";
import { findSession } from "../../backend/store/sessions/sessions.ts";
import { LOOPBACK, startListener } from "../support/listener.ts";
import { chg, eventually, startNetwork } from "../support/network.ts";

const net = await startNetwork(LOOPBACK);
const DAY = 86_400;
const answering = (status) => (response) => response.writeHead(status).end();
const someone = async () => signIn(net.client, await net.driver(0));

/** A webhook to a listener of its own. `events` checks each signature with the convention's own library. */
async function subscribe(t, who, { events, answer } = {}) {
  const listener = await startListener(t, answer);
  const base = who === net.operator ? "/api/admin/webhooks" : "/api/webhooks";
  const { id, secret } = await request(who, "POST", base, { url: listener.url, events });
  const call = (method, path = "", body?) => request(who, method, `${base}/${id}${path}`, body);
  t.after(() => call("DELETE").catch(() => {}));
  const hook = {
    id,
    secret,
    listener,
    call,
    events: () => listener.requests.map(({ body, headers }) => new Webhook(secret).verify(body, headers)),
    types: () => hook.events().map(({ type }) => type),
    receives: (type) =>
      eventually(
        () => hook.events().find((event) => event.type === type),
        () => `${type} in ${hook.types()}`,
      ),
    history: async (query = "") => (await call("GET", `/deliveries${query}`)).items,
    attempted: (attempts) => eventually(async () => (await hook.history()).find((each) => each.attempts === attempts)),
  };
  return hook;
}

async function charge(charger, start) {
  const transaction = await charger.begin(start);
  await net.advance(600);
  await transaction.sample(1000);
  await net.advance(600);
  await transaction.end(2000);
}

test("a card's charge reaches its driver, its owner and the operator, signed and in order, and nobody else", async (t) => {
  const [charger, account] = [await net.charger(), await net.driver()];
  const driver = await signIn(net.client, account);
  await topUpDeposit(driver, account, { amount: chg(50), sessionCap: chg(50), dailyCap: chg(50) });
  const card = await linkCard(driver, { token: "04C0FFEE123456", name: "Card" });
  const hooks = [driver, await signIn(net.client, charger.station.owner), net.operator, await someone()];
  const [drivers, owners, operators, strangers] = await Promise.all(hooks.map((who) => subscribe(t, who)));
  const filtered = await subscribe(t, driver, { events: ["session.ended"] });
  const stuck = await subscribe(t, driver, { answer: () => {} });

  await charge(charger, { token: card.token });
  await net.advance(120);
  const settlements = await Promise.all(
    [drivers, owners, operators].map((hook) => hook.receives("settlement.confirmed")),
  );
  const expectedTypes = ["session.created", "session.started", "session.ended", "settlement.confirmed"];
  for (const hook of [drivers, owners, operators]) {
    assert.deepEqual(
      hook.events().map(({ sequence, type }) => [sequence, type]),
      expectedTypes.map((type, index) => [index + 1, type]),
    );
    assert.doesNotMatch(JSON.stringify(hook.listener.requests), new RegExp(`${card.token}|${card.id}`, "i"));
  }
  assert.equal(new Set(settlements.map(({ id }) => id)).size, 1);
  assert.deepEqual(settlements[0].data, await net.admin(`/sessions/${settlements[0].data.id}`));
  assert.equal(settlements[0].data.cost, String(chg(2)));
  assert.deepEqual(
    [(await filtered.history()).map(({ type }) => type), await strangers.history()],
    [["session.ended"], []],
  );
  assert.deepEqual(
    (await stuck.history()).map(({ status }) => status),
    expectedTypes.map(() => "pending"),
  );

  await charger.close();
  await owners.receives("station.disconnected");
  await charger.connect();
  await charger.boot();
  await eventually(() => owners.events().length === 9);
  const stationEvents = owners
    .events()
    .slice(5)
    .map(({ type, data }) => [type, data]);
  const stationId = charger.id;
  assert.deepEqual(stationEvents, [
    ["station.booted", { stationId, vendor: "Acme", model: "Twin" }],
    ["station.connected", { stationId, ocppVersion: "1.6" }],
    ...[1, 2].map((connectorId) => ["connector.changed", { stationId, connectorId, status: "available" }]),
  ]);
  assert.equal((await drivers.history()).length, 4);
});

test("a change that is undone sends nothing, and a settlement that the chain loses is taken back", async (t) => {
  const charger = await net.charger();
  const session = await net.pay(charger);
  const hook = await subscribe(t, net.operator, {
    events: ["session.held", "settlement.confirmed", "settlement.reverted"],
  });
  const { services } = net.network.app;
  const undone = services.store.write(async (tx) => {
    await changeSession(services, tx, await findSession(tx.db, session.id), { status: "held" });
    assert.ok(await tx.db.selectFrom("webhookEvents").selectAll().where("webhookId", "=", hook.id).executeTakeFirst());
    throw new Error("undone");
  });
  await assert.rejects(undone, /^Error: undone/);

  await charge(charger, session.start);
  const { data } = await hook.receives("settlement.confirmed");
  const { blockNumber } = await services.client.getTransactionReceipt({ hash: data.endTransactionHash });
  const depth = Number((await services.client.getBlockNumber({ cacheTime: 0 })) - blockNumber) + 1;
  await net.network.chain.control.request({ method: "anvil_reorg", params: [depth, []] });
  await hook.receives("settlement.reverted");
  await net.advance(1);
  await eventually(() => hook.events().length === 3);
  assert.deepEqual(hook.types(), ["settlement.confirmed", "settlement.reverted", "settlement.confirmed"]);
  assert.equal(new Set(hook.events().map(({ id }) => id)).size, 3);
});

test("a delivery is retried ever more slowly with the same id and bytes, across a restart, and then given up", async (t) => {
  const charger = await net.charger();
  const hook = await subscribe(t, net.operator, { events: ["session.created"], answer: answering(503) });
  await net.pay(charger);
  let waitedMs = 0;
  let last = await eventually(async () => (await hook.history()).find(({ attempts }) => attempts > 0));
  assert.deepEqual([last.status, last.httpStatus], ["pending", 503]);
  await net.network.restart();
  while (last.status === "pending") {
    const waitMs = Date.parse(last.nextAttemptAt) - Date.parse(last.attemptedAt);
    assert.ok(waitMs > waitedMs);
    waitedMs = waitMs;
    await net.advance(Math.ceil(waitMs / 1000));
    net.network.app.services.wakeWebhooks();
    const { attempts } = last;
    last = await eventually(async () => (await hook.history()).find((each) => each.attempts > attempts));
  }
  assert.deepEqual([last.status, last.attempts, (await hook.call("GET")).pausedBecause], ["failed", 11, "failing"]);
  await assert.rejects(hook.call("POST", "/deliveries/1/retry"), { code: "webhookPaused" });

  hook.listener.answer = answering(204);
  await hook.call("PATCH", "", { enabled: true });
  await hook.call("POST", "/deliveries/1/retry");
  assert.equal((await hook.attempted(12)).status, "delivered");
  assert.equal(new Set(hook.listener.requests.map(({ headers, body }) => headers["webhook-id"] + body)).size, 1);
  assert.equal((await hook.call("GET")).failingSince, null);
});

test("the old secret signs for a day after a rotation, and no later reply or record shows either", async (t) => {
  const who = await someone();
  const hook = await subscribe(t, who);
  const { secret } = await hook.call("POST", "/rotate-secret");
  async function verifiers() {
    const { sequence } = await hook.call("POST", "/ping");
    const { body, headers } = await eventually(() => hook.listener.requests[sequence - 1]);
    const checks = await Promise.allSettled(
      [hook.secret, secret].map(async (key) => new Webhook(key).verify(body, headers)),
    );
    return checks.map(({ status }) => status === "fulfilled");
  }
  assert.deepEqual(await verifiers(), [true, true]);
  await net.advance(DAY);
  assert.deepEqual(await verifiers(), [false, true]);
  const audit = await net.network.app.services.store.db.selectFrom("auditEntries").selectAll().execute();
  assert.doesNotMatch(
    JSON.stringify([await request(who, "GET", "/api/webhooks"), await hook.history(), audit]),
    /whsec_/,
  );
});

test("a ping is tried once, and 410 pauses the webhook", async (t) => {
  const hook = await subscribe(t, await someone(), { answer: answering(410) });
  await hook.call("POST", "/ping");
  const { status, error } = await hook.attempted(1);
  assert.deepEqual(
    [status, error, (await hook.call("GET")).pausedBecause],
    ["failed", "the endpoint answered 410", "gone"],
  );
});

test("a backlog drains, and the history keeps the newest thousand for a month", async (t) => {
  const hook = await subscribe(t, await someone());
  const { store, clock, wakeWebhooks } = net.network.app.services;
  await store.write(async ({ db }) => {
    for (const lastSequence of [...Array(40).keys(), 1009])
      await queueDelivery(db, { id: hook.id, lastSequence }, envelope("ping", {}, clock.nowMs()));
  });
  wakeWebhooks();
  await eventually(async () => (await hook.history("?status=pending")).length === 0);
  assert.deepEqual([hook.events().length, (await hook.history()).at(-1).sequence], [41, 11]);
  await net.advance(31 * DAY);
  await eventually(async () => (await hook.history()).length === 0);
});

test("bad settings are refused by name, and a wallet has ten webhooks at most", async (t) => {
  const [who, { url }] = [await someone(), await startListener(t)];
  const add = (settings) => request(who, "POST", "/api/webhooks", settings);
  await assert.rejects(add({ url: "hook" }), /must be an http or https URL/);
  await assert.rejects(add({ url, events: [] }), { status: 400 });
  await assert.rejects(add({ url, events: ["session.exploded"] }), { status: 400 });
  for (let count = 0; count < 10; count++) await add({ url });
  await assert.rejects(add({ url }), { code: "tooManyWebhooks" });
});

test("without the operator's permission, a private URL is neither saved nor called", async (t) => {
  const who = await someone();
  const hook = await subscribe(t, who);
  await net.network.restart(undefined, { outboundAllowedRanges: [] });
  await assert.rejects(request(who, "POST", "/api/webhooks", { url: hook.listener.url }), { code: "invalidUrl" });
  await assert.rejects(hook.call("PATCH", "", { url: `${hook.listener.url}other` }), { code: "invalidUrl" });
  await hook.call("POST", "/ping");
  assert.match((await hook.attempted(1)).error, /private or special/);
  assert.equal(hook.listener.connections, 0);
});
