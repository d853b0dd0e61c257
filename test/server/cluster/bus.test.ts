import assert from "node:assert/strict";
import { test } from "node:test";
import { Redis } from "ioredis";
import { pino } from "pino";
import { openBus } from "../../../backend/server/cluster/bus.ts";
import { eventually } from "../../support/network.ts";
import { noRedis, startRedis } from "../../support/redis.ts";

async function setUp(t) {
  const redis = await startRedis();
  const admin = new Redis(redis.url);
  const buses = [];
  t.after(() => {
    for (const bus of buses) bus.close();
    admin.disconnect();
    return redis.close();
  });
  async function open(nodeId) {
    buses.push(await openBus({ url: redis.url, namespace: "n", nodeId, logger: pino({ level: "silent" }) }));
    return buses.at(-1);
  }
  return { admin, open };
}

test("a node whose subscription was refused joins once it is allowed", { skip: noRedis }, async (t) => {
  const { admin, open } = await setUp(t);
  await admin.acl("SETUSER", "default", "resetchannels");
  const bus = await open("a");
  assert.equal(bus.isConnected(), false);
  await admin.acl("SETUSER", "default", "allchannels");
  await eventually(() => bus.isConnected());
  assert.equal(await bus.send("wake", "relayer", "a"), true);
});

test("a message that Redis refuses is known not to have been received", { skip: noRedis }, async (t) => {
  const { admin, open } = await setUp(t);
  const bus = await open("a");
  await eventually(() => bus.isConnected());
  await admin.acl("SETUSER", "default", "-publish");
  assert.equal(await bus.send("wake", "relayer", "a"), false);
});
