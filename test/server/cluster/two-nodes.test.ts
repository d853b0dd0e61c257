import assert from "node:assert/strict";
import { join } from "node:path";
import { describe, test } from "node:test";
import { request } from "../../../backend/sdk/index.ts";
import { backUp, restore } from "../../../backend/server/backup.ts";
import { chooseNonce } from "../../../backend/sessions/relayed/nonces.ts";
import { saveSettings } from "../../../backend/stations/settings.ts";
import { findDueSessions } from "../../../backend/store/sessions/sessions.ts";
import { openStore } from "../../../backend/store/store.ts";
import { fireDueSchedules } from "../../../backend/vehicles/schedules/fire.ts";
import { cardHolder } from "../../support/card-holder.ts";
import { startListener } from "../../support/listener.ts";
import { chg, eventually } from "../../support/network.ts";
import { noPostgres } from "../../support/postgres.ts";
import { noRedis } from "../../support/redis.ts";
import { smartCharging } from "../../support/smart-charging.ts";
import { startTwoNodes } from "../../support/two-nodes.ts";

describe("two nodes", { skip: noPostgres || noRedis }, async () => {
  const { postgres, redis, net, second, a, b, chargerOnSecond } = await startTwoNodes();
  const { operatorToken, clock } = net.network;
  const redisIs = (isUp) => eventually(() => [a, b].every(({ cluster }) => cluster.isRedisUp() === isUp));

  /** What has come so far on a stream of the first node. */
  async function listen(t, path) {
    const headers = { authorization: `Bearer ${operatorToken}`, accept: "text/event-stream" };
    const { body } = await fetch(net.url + path, { headers, signal: t.signal });
    const stream = { text: "" };
    const write = (text) => {
      stream.text += text;
    };
    body
      .pipeThrough(new TextDecoderStream())
      .pipeTo(new WritableStream({ write }))
      .catch(() => {});
    return stream;
  }

  test("a charger on one node reaches a webhook once, and its message log is live on the other", async (t) => {
    const [charger, listener] = [await chargerOnSecond(), await startListener(t)];
    const { id } = await net.admin("/webhooks", { url: listener.url, events: ["connector.changed"] });
    const log = await listen(t, `/api/owner/stations/${charger.id}/messages`);
    await eventually(() => log.text.includes("data:"));
    for (const status of ["Faulted", "Available"]) await charger.status(1, status);
    await eventually(() => log.text.includes("Faulted") && listener.requests.length >= 2);
    const statuses = listener.requests.map(({ body }) => JSON.parse(body).data.status);
    assert.deepEqual(statuses, ["faulted", "available"]);
    await request(net.operator, "DELETE", `/api/admin/webhooks/${id}`);
  });

  test("a command, its report and a bulk run reach a charger on the other node", async () => {
    const charger = await chargerOnSecond({ version: "2.0.1" });
    charger.answers.GetDisplayMessages = ({ requestId }) => {
      const messageInfo = [{ id: 2, priority: "InFront", message: { format: "ASCII", content: "Hello" } }];
      charger.call("NotifyDisplayMessages", { requestId, messageInfo });
      return { status: "Accepted" };
    };
    assert.equal((await net.command(charger, "list-display-messages")).messages[0].text, "Hello");
    charger.answers.Reset = { status: "Accepted" };
    const runs = "/api/owner/bulk-runs";
    const { id } = await request(net.operator, "POST", runs, { command: "restart", stationIds: [charger.id] });
    await eventually(async () => (await request(net.operator, "GET", `${runs}/${id}`)).counts.sent === 1);
    assert.equal(charger.received("Reset").length, 1);
  });

  test("one leads, both know each other, and no two quotes share a nonce", async () => {
    await eventually(() => [a, b].every(({ cluster }) => cluster.liveNodes().length === 2));
    assert.deepEqual(a.cluster.liveNodes(), [a.nodeId, b.nodeId].sort());
    assert.deepEqual([a.cluster.isLeader(), b.cluster.isLeader()], [true, false]);
    const { address } = await net.driver(0);
    assert.deepEqual([await chooseNonce(a, address), await chooseNonce(b, address)], [0n, 1n]);
  });

  test("a node that does not relay refuses cards while the oracle has no ETH", async () => {
    const [charger, { token }] = [await chargerOnSecond(), await cardHolder(net)];
    const isAccepted = async () => (await charger.call("Authorize", { idTag: token })).idTagInfo.status === "Accepted";
    const setBalance = (value) => net.network.chain.control.setBalance({ address: b.address, value });
    assert.deepEqual([b.cluster.isLeader(), await isAccepted()], [false, true]);
    await setBalance(0n);
    await eventually(async () => !(await isAccepted()));
    await setBalance(chg(1000));
    await eventually(isAccepted);
  });

  test("a charge is ordered, watched and stopped on one node, with its charger on the other", async (t) => {
    const charger = await chargerOnSecond({ version: "2.0.1" });
    assert.equal(await a.chargers.stop(charger.id, "direct"), "accepted");
    assert.equal(await a.chargers.stop("CP-unknown", "direct"), "offline");
    const paid = await net.pay(charger);
    await net.reaches(paid, "starting");
    const events = await listen(t, "/api/events");
    const charge = await charger.begin(paid.start);
    await eventually(() => events.text.includes(paid.id));

    await net.advance(1800);
    await request(paid.bearer, "POST", `/api/customer/sessions/${paid.id}/stop`, {});
    await eventually(() => charger.stops.includes(charge.transactionId));
    await charge.end(5000);
    assert.equal((await net.reaches(paid, "settled")).cost, String(chg(5)));
    assert.equal(charger.starts.length, 1);
  });

  test("a schedule fires once, even if both nodes find it due at the same moment", async () => {
    const [charger, driver] = [await chargerOnSecond(), await smartCharging(net).driver()];
    const start = new Date(clock.nowMs() + 600_000).toISOString().replace(/\.\d+/, "");
    const schedule = { kind: "start", stationId: charger.id, connectorId: 1, start, spendingLimit: `${chg(7)}` };
    const { id } = await request(driver, "POST", "/api/customer/schedules", schedule);
    await clock.advance(660);
    await Promise.all([a, b].map(fireDueSchedules));
    const charge = await charger.begin(await eventually(() => charger.starts[0]));
    const { lastStart } = await request(driver, "GET", `/api/customer/schedules/${id}`);
    const { items } = await request(driver, "GET", "/api/customer/sessions");
    assert.deepEqual([lastStart.state, ...items.map((session) => session.id)], ["confirmed", lastStart.sessionId]);
    await charge.end(0);
    assert.equal(charger.starts.length, 1);
  });

  test("the newest socket wins, and a new password ends a socket on any node", async () => {
    const charger = await net.charger();
    await second.catchUp();
    const older = charger.rpc;
    await charger.connect(second.url);
    await charger.call("Heartbeat", {});
    await eventually(() => older.state === older.constructor.CLOSED);
    await charger.call("Heartbeat", {});
    assert.deepEqual([a.chargers.isOnline(charger.id), b.chargers.isOnline(charger.id)], [true, true]);

    await saveSettings(a, charger.id, { password: "another-long-password" });
    await eventually(() => charger.rpc.state === older.constructor.CLOSED);
    await eventually(() => !a.chargers.isOnline(charger.id) && !b.chargers.isOnline(charger.id));
  });

  test("without Redis starts, stops and the cut-off arrive, and streams catch up when it returns", async (t) => {
    const events = await listen(t, "/api/events");
    await redis.stop();
    await redisIs(false);
    const charger = await chargerOnSecond();
    const [small, large] = [await net.pay(charger, { prepayment: 10 }), await net.pay(charger, { connectorId: 2 })];
    const charges = [await charger.begin(small.start), await charger.begin(large.start)];
    const stopOf = async (index, paid) => {
      await eventually(() => charger.stops.includes(charges[index].transactionId));
      const { control } = await a.store.db
        .selectFrom("sessions")
        .selectAll()
        .where("id", "=", paid.id)
        .executeTakeFirst();
      return JSON.parse(control).stop.reason;
    };
    // A retry would come a minute of business time later, so that time stands still.
    const holdClock = (atMs) => t.mock.method(clock, "nowMs", () => atMs).mock;

    await net.advance(600);
    await charges[0].sample(3000);
    assert.deepEqual(charger.stops, []);
    const held = holdClock(clock.nowMs());
    await request(large.bearer, "POST", `/api/customer/sessions/${large.id}/stop`, {});
    assert.equal(await stopOf(1, large), "driver");
    held.restore();

    await net.advance(1500);
    const heldAgain = holdClock(clock.nowMs());
    assert.equal(await stopOf(0, small), "budget");
    heldAgain.restore();
    await Promise.all([charges[0].end(9000), charges[1].end(1000)]);
    assert.equal((await net.reaches(small, "settled")).cost, String(chg(9)));

    assert.ok(!events.text.includes('{"type":"session"}'));
    await redis.start();
    await redisIs(true);
    await eventually(() => events.text.includes('{"type":"session"}'));
    assert.equal(await a.chargers.stop(charger.id, "7"), "accepted");
  });

  test("a backup that is restored to SQLite leaves no session to a node that has gone", async (t) => {
    const charger = await chargerOnSecond();
    const paid = await net.pay(charger);
    await charger.begin(paid.start);
    const [file, restored] = ["backup", "restored"].map((name) => join(net.directory, name));
    await backUp(net.databaseUrl, file);
    await restore(file, restored);
    const store = await openStore(restored);
    t.after(store.close);
    const due = await findDueSessions(store, "another node", Number.MAX_SAFE_INTEGER, 100);
    assert.ok(due.some(({ id }) => id === paid.id));
  });

  test("a charge goes on through a restart of PostgreSQL", async () => {
    const charger = await chargerOnSecond();
    const paid = await net.pay(charger);
    const charge = await charger.begin(paid.start);
    await net.advance(1800);
    await postgres.stop();
    await eventually(() => !a.cluster.isLeader() && !b.cluster.isLeader());
    await assert.rejects(charge.end(4000));
    await postgres.start();
    await charge.end(4000);
    assert.equal((await net.reaches(paid, "settled")).cost, String(chg(4)));
    assert.equal([a, b].filter(({ cluster }) => cluster.isLeader()).length, 1);
    assert.ok(a.chargers.isOnline(charger.id));
  });
});
