import assert from "node:assert/strict";
import { test } from "node:test";
import { pino } from "pino";
import { createMemoryRateLimiter } from "../../../backend/platform/rate-limiter.ts";
import { openBus } from "../../../backend/server/cluster/bus.ts";
import { createSharedRateLimiter } from "../../../backend/server/cluster/rate-limiter.ts";
import { eventually } from "../../support/network.ts";
import { noRedis, startRedis } from "../../support/redis.ts";

const allowed = (remaining) => ({ isAllowed: true, remaining, retryAfterMs: 0 });
const refused = (retryAfterMs) => ({ isAllowed: false, remaining: 0, retryAfterMs });
const HOURLY = { capacity: 2, refillPerSecond: 1 / 3600 };

test("a bucket allows its burst, says when to return, and refills no further than its capacity", async () => {
  let nowMs = 0;
  const limiter = createMemoryRateLimiter(() => nowMs);
  const verdicts = [];
  for (nowMs of [0, 0, 0, 125, 500, 60_000])
    verdicts.push(await limiter.take("a", { capacity: 2, refillPerSecond: 2 }));
  assert.deepEqual(verdicts, [allowed(1), allowed(0), refused(500), refused(375), allowed(0), allowed(1)]);
});

test("a flood of keys pushes out idle buckets, and not one that is in use", async () => {
  const limiter = createMemoryRateLimiter(() => 0);
  for (const key of ["idle", "idle", "busy", "busy"]) await limiter.take(key, HOURLY);
  for (let index = 0; index < 100_000; index++) await limiter.take(index % 1000 ? String(index) : "busy", HOURLY);
  for (let index = 0; index < 1000; index++) await limiter.take(`more ${index}`, HOURLY);
  assert.deepEqual(await limiter.take("busy", HOURLY), refused(3_600_000));
  assert.deepEqual(await limiter.take("idle", HOURLY), allowed(1));
});

test("nodes share a bucket, and each goes by its own while Redis hangs", { skip: noRedis }, async (t) => {
  const redis = await startRedis();
  const logger = pino({ level: "silent" });
  const buses = await Promise.all(
    ["a", "b"].map((nodeId) => openBus({ url: redis.url, namespace: "n", nodeId, logger })),
  );
  t.after(() => Promise.all([...buses, redis].map((part) => part.close())));
  const [a, b] = buses.map(createSharedRateLimiter);

  assert.deepEqual([await a.take("k", HOURLY), await b.take("k", HOURLY)], [allowed(1), allowed(0)]);
  const { isAllowed, retryAfterMs } = await b.take("k", HOURLY);
  assert.ok(!isAllowed && retryAfterMs > 3_000_000 && retryAfterMs <= 3_600_000);
  const quick = { capacity: 1, refillPerSecond: 20 };
  await a.take("quick", quick);
  await eventually(async () => (await b.take("quick", quick)).isAllowed);

  redis.signal("SIGSTOP");
  assert.deepEqual([await a.take("k", HOURLY), (await a.take("k", HOURLY)).isAllowed], [allowed(0), false]);
  assert.equal(buses[0].isConnected(), false);
  redis.signal("SIGCONT");
  await eventually(() => buses.every((bus) => bus.isConnected()));
  assert.deepEqual([await a.take("new", HOURLY), await b.take("new", HOURLY)], [allowed(1), allowed(0)]);
});
