import { createMemoryRateLimiter, type RateLimiter, rateLimitResult } from "../../platform/rate-limiter.ts";
import type { Bus } from "./bus.ts";

/** Uses Redis's clock, so that the nodes' clocks need not agree. A bucket expires once it would be full. */
const TAKE = `
  local capacity, perMs = tonumber(ARGV[1]), tonumber(ARGV[2]) / 1000
  local time = redis.call('TIME')
  local nowMs = time[1] * 1000 + math.floor(time[2] / 1000)
  local last = redis.call('HMGET', KEYS[1], 'tokens', 'atMs')
  local tokens = capacity
  if last[1] then tokens = math.min(capacity, last[1] + math.max(0, nowMs - last[2]) * perMs) end
  if tokens >= 1 then
    redis.call('HSET', KEYS[1], 'tokens', tokens - 1, 'atMs', nowMs)
    redis.call('PEXPIRE', KEYS[1], math.ceil((capacity - tokens + 1) / perMs))
  end
  return string.format('%.17g', tokens)`;

/** One bucket for all nodes. Without Redis each node uses a local one, which it always keeps up to date. */
export function createSharedRateLimiter(bus: Bus): RateLimiter {
  const local = createMemoryRateLimiter();
  return {
    take: async (key, rate) => {
      const fallback = await local.take(key, rate);
      return bus.evaluate(TAKE, `rate:${key}`, [rate.capacity, rate.refillPerSecond]).then(
        (tokens) => rateLimitResult(Number(tokens), rate),
        () => fallback,
      );
    },
  };
}
