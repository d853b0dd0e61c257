import assert from "node:assert/strict";
import { once } from "node:events";
import { test } from "node:test";
import { setImmediate } from "node:timers/promises";
import { Connection } from "../../backend/ocpp/connection.ts";
import { startCentralSystem, until, VERSIONS } from "../support/central-system.ts";

const names = (central) => central.heard.map(([name]) => name);

/** The server reads one frame in each turn of the event loop, so unless it is held back it has then read them all. */
async function allowTimeToRead(frames) {
  for (let turn = 0; turn < 2 * frames; turn++) await setImmediate();
}

test("the newest socket wins, and its messages wait for the older one's", async (t) => {
  const stored = Promise.withResolvers();
  const central = await startCentralSystem(t, { events: { transaction: () => stored.promise } });
  const older = await central.raw();
  await older.call("Heartbeat");
  older.send([2, "a", "StartTransaction", {}]);
  await until(() => central.messages()[0]);
  const [newer] = await Promise.all([central.raw(), once(older.socket, "close")]);
  const stopped = newer.call("StopTransaction");
  newer.socket.ping();
  await once(newer.socket, "pong");
  assert.equal(central.messages().length, 1);
  assert.deepEqual(newer.frames, []);

  stored.resolve({});
  await stopped;
  newer.socket.close();
  await until(() => central.of("disconnected")[0]);
  assert.deepEqual(names(central), ["connected", "transaction", "transaction", "connected", "disconnected"]);
  assert.equal(central.system.isOnline("CP"), false);
});

test("nothing is sent before the first message, or a boot, is answered", async (t) => {
  const booted = (id) => void central.system.stop(id, "1");
  const central = await startCentralSystem(t, { events: { booted } });
  const charger = await central.raw();
  assert.equal(await central.system.stop("CP", "1"), "offline");
  for (const count of [1, 2]) {
    await charger.call("BootNotification");
    const [, id] = await until(() => charger.commands()[count - 1]);
    charger.send([3, id, { status: "Accepted" }]);
  }
  assert.deepEqual(
    charger.frames.map(([type]) => type),
    [3, 2, 3, 2],
  );
});

for (const version of VERSIONS) {
  test(`an OCPP ${version} charger that reconnects and says nothing is asked once for a heartbeat`, async (t) => {
    const central = await startCentralSystem(t, { limits: { triggerHeartbeatAfterMs: 20 } });
    const charger = await central.raw({ version });
    const [, id, ...call] = await until(() => charger.commands()[0]);
    assert.deepEqual(call, ["TriggerMessage", { requestedMessage: "Heartbeat" }]);
    charger.send([3, id, { status: "Accepted" }]);
    await charger.call("Heartbeat");
    assert.deepEqual([central.system.isOnline("CP"), charger.commands().length], [true, 1]);
  });
}

test("a silent charger is dropped, and one that only answers pings is not, whatever the business clock does", async (t) => {
  let realMs = 0;
  t.mock.method(performance, "now", () => realMs);
  const central = await startCentralSystem(t, { limits: { pingAfterMs: 20, deadAfterMs: 1000 } });
  await (await central.raw({ id: "alive" })).call("Heartbeat");
  await (await central.raw({ id: "dead", autoPong: false })).call("Heartbeat");
  central.clock.ms += 30 * 86_400_000;
  const activity = t.mock.method(Connection.prototype, "recordActivity");
  realMs = 500;
  await until(() => activity.mock.callCount() > 0);
  realMs = 1000;
  await until(() => central.of("disconnected")[0]);
  assert.deepEqual(central.of("disconnected"), [["dead"]]);
  assert.equal(central.system.isOnline("alive"), true);
});

test("an oversized frame closes its own socket only", async (t) => {
  const central = await startCentralSystem(t, { limits: { maxFrameBytes: 1000 } });
  const [rude, polite] = [await central.raw(), await central.raw({ id: "other" })];
  rude.socket.send("x".repeat(1001));
  assert.equal((await once(rude.socket, "close"))[0], 1009);
  assert.equal((await polite.call("Heartbeat"))[0], 3);
});

test("an offline queue of thousands is held back while storage stalls, and arrives whole and in order", async (t) => {
  const stored = Promise.withResolvers();
  const central = await startCentralSystem(t, {
    events: { transaction: () => stored.promise },
    limits: { framesPerSecond: 1e6 },
  });
  const charger = await central.raw();
  const ids = Array.from({ length: 3000 }, (_, index) => String(index));
  for (const id of ids) charger.send([2, id, "MeterValues", { transactionId: id, padding: "x".repeat(200) }]);
  let pongs = 0;
  charger.socket.on("pong", () => pongs++).ping();
  assert.equal((await (await central.raw({ id: "other" })).call("Heartbeat"))[0], 3);
  await allowTimeToRead(ids.length);
  assert.equal(pongs, 0, "the ping behind the queue has not been read");
  stored.resolve({});
  await until(() => charger.frames.length === ids.length);
  assert.deepEqual(
    central.messages().map(({ transactionId }) => transactionId),
    ids,
  );
});

test("a flood is read no faster than the limit, and fills no log", async (t) => {
  const central = await startCentralSystem(t, { limits: { framesPerSecond: 1 } });
  const flooder = await central.raw({ version: "2.0.1" });
  for (let sent = 0; sent < 3000; sent++) flooder.socket.send("x".repeat(500));
  await until(() => flooder.frames.length > 0);
  assert.equal((await (await central.raw({ id: "other" })).call("Heartbeat"))[0], 3);
  await allowTimeToRead(3000);
  assert.ok(flooder.frames.length < 500, `${flooder.frames.length} frames were read`);
  assert.ok(central.logs.length < 20);
});

test("a charger that never reads its answers is dropped", async (t) => {
  const central = await startCentralSystem(t, { limits: { framesPerSecond: 1e6, maxUnsentBytes: 1000 } });
  const charger = await central.raw();
  charger.socket.pause();
  t.after(() => charger.socket.terminate());
  for (let sent = 0; sent < 40; sent++) charger.send([2, "x".repeat(500_000), "Heartbeat", {}]);
  assert.deepEqual(await until(() => central.of("disconnected")[0]), ["CP"]);
});

test("closing waits for the last event, and admits nobody after it", async (t) => {
  const central = await startCentralSystem(t, { events: { connected: () => Promise.reject(new Error("listener")) } });
  await (await central.raw()).call("Heartbeat");
  await central.system.close();
  assert.deepEqual(names(central), ["connected", "disconnected"]);
  await assert.rejects(central.raw(), /503/);
});
