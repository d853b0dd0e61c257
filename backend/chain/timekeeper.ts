import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";
import type { PublicClient } from "viem";
import type { Clock } from "../domain/time/clock.ts";
import { type Loop, startLoop } from "../platform/loop.ts";
import { createSteadyClock } from "./steady-clock.ts";

export interface Timekeeper extends Pick<Loop, "run" | "stop"> {
  /** Business time. */
  clock: Clock;
  /** A time that the chain has reached. Minus infinity until it has answered. */
  chainNowMs(): number;
  /** What is wrong with the server's clock, if anything. */
  clockFault(): string | undefined;
}

/** Chargers' timestamps are believed within this, so a larger error is worth a warning. */
const MAX_SKEW_MS = 30_000;
/** A chain that is mining has a newer block than this. */
const BLOCK_LAG_MS = 120_000;
/** Longer than a chain takes for a block. */
const NEXT_BLOCK_WITHIN_MS = 15_000;
const NEXT_BLOCK_POLL_MS = 500;

/** Makes business time from the server's clock and the chain's. */
export async function startTimekeeper(
  client: PublicClient,
  given: Clock,
  logger: Logger,
  intervalMs: number,
): Promise<Timekeeper> {
  const source = { nowMs: () => given.nowMs(), monotonicMs: () => given.monotonicMs?.() ?? performance.now() };
  const first = await readBlockTimeMs(client).catch(() => undefined);
  const isInDoubt = first !== undefined && source.nowMs() - first > BLOCK_LAG_MS;
  const startMs = (isInDoubt ? await findEarlierTimeMs(client, source) : undefined) ?? source.nowMs();
  const clock = createSteadyClock(source, startMs, () => loop.wake());
  let newest = { timeMs: -Infinity, seenAtMs: 0 };
  /** How old the newest block seemed when it appeared. */
  let lagMs = 0;

  function noteBlock(timeMs: number): void {
    clock.confirm(timeMs);
    if (timeMs !== newest.timeMs) newest = { timeMs, seenAtMs: source.monotonicMs() };
  }

  /** When the chain was last asked. A block that is new since then cannot be older than that. */
  let askedAtMs = -Infinity;
  async function step(): Promise<boolean> {
    const nowMs = clock.nowMs();
    const timeMs = await readBlockTimeMs(client);
    if (timeMs > newest.timeMs) lagMs = askedAtMs - timeMs;
    askedAtMs = nowMs;
    noteBlock(timeMs);
    return false;
  }

  function clockFault(): string | undefined {
    const seconds = (ms: number): number => Math.round(Math.abs(ms) / 1000);
    if (lagMs > BLOCK_LAG_MS)
      return `new blocks are ${seconds(lagMs)} seconds old: the endpoint lags, or the clock must be set and the server restarted`;
    const skewMs = clock.skewMs();
    if (Math.abs(skewMs) <= MAX_SKEW_MS) return undefined;
    return `the server's clock is ${seconds(skewMs)} seconds ${skewMs > 0 ? "ahead" : "behind"}, and sessions do not go by it`;
  }

  const loop = startLoop({ name: "the check of the clock", intervalMs, logger, step });
  if (first !== undefined) noteBlock(first);
  return {
    clock,
    chainNowMs: () => newest.timeMs + source.monotonicMs() - newest.seenAtMs,
    clockFault,
    run: loop.run,
    stop: loop.stop,
  };
}

async function readBlockTimeMs(client: PublicClient, blockTag: "latest" | "pending" = "latest"): Promise<number> {
  return Number((await client.getBlock({ blockTag })).timestamp) * 1000;
}

/**
 * The chain's time, if the server's clock is ahead of it. An old block alone proves nothing, as the chain may be idle or
 * the endpoint stuck: the chain's time must be seen to move. A chain that mines on demand shows it in its pending block.
 */
async function findEarlierTimeMs(client: PublicClient, source: Clock): Promise<number | undefined> {
  let firstMs: number | undefined;
  for (const untilMs = performance.now() + NEXT_BLOCK_WITHIN_MS; performance.now() < untilMs; ) {
    const timeMs = await readBlockTimeMs(client, "pending")
      .catch(() => readBlockTimeMs(client))
      .catch(() => undefined);
    if (timeMs === undefined || source.nowMs() - timeMs <= BLOCK_LAG_MS) return undefined;
    firstMs ??= timeMs;
    if (timeMs > firstMs) return timeMs;
    await sleep(NEXT_BLOCK_POLL_MS);
  }
  return undefined;
}
