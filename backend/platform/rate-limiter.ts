/** A token bucket: it begins full, and each request takes a token. */
export interface Rate {
  /** How many tokens it holds: the longest burst. */
  capacity: number;
  refillPerSecond: number;
}

export interface RateLimitResult {
  isAllowed: boolean;
  /** Whole tokens that are left. */
  remaining: number;
  /** Until the next token, if this request got none. Otherwise zero. */
  retryAfterMs: number;
}

export interface RateLimiter {
  /** A refused request costs nothing. A key belongs to one rate. It runs on real time, and never throws. */
  take(key: string, rate: Rate): Promise<RateLimitResult>;
}

/** Callers can make up keys, which must not fill the memory. */
const MAX_KEYS = 100_000;

/** @param tokens What the bucket held when the request came. */
export function rateLimitResult(tokens: number, { refillPerSecond }: Rate): RateLimitResult {
  if (tokens >= 1) return { isAllowed: true, remaining: Math.floor(tokens - 1), retryAfterMs: 0 };
  return { isAllowed: false, remaining: 0, retryAfterMs: Math.ceil(((1 - tokens) * 1000) / refillPerSecond) };
}

export function createMemoryRateLimiter(nowMs = (): number => performance.now()): RateLimiter {
  // When the newer half is full, the keys that have not been used since it was begun are forgotten.
  let newer = new Map<string, { tokens: number; atMs: number }>();
  let older: typeof newer = new Map();
  return {
    take: async (key, rate) => {
      const atMs = nowMs();
      const last = newer.get(key) ?? older.get(key) ?? { tokens: rate.capacity, atMs };
      const tokens = Math.min(rate.capacity, last.tokens + ((atMs - last.atMs) * rate.refillPerSecond) / 1000);
      newer.set(key, { tokens: tokens >= 1 ? tokens - 1 : tokens, atMs });
      if (newer.size >= MAX_KEYS / 2) [older, newer] = [newer, new Map()];
      return rateLimitResult(tokens, rate);
    },
  };
}
