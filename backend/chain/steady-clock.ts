import type { Clock } from "../domain/time/clock.ts";

/** A clock that moves this much more or less than the time that has passed has made a step. */
const STEP_MS = 2000;
/** How far a new block's time may be from a clock that is right. */
const BLOCK_TOLERANCE_MS = 30_000;

export interface SteadyClock extends Clock {
  /** How far the source is ahead of this clock. Negative if it is behind. */
  skewMs(): number;
  /** Moves forward if the newest block's time proves that this clock is behind. */
  confirm(blockTimeMs: number): void;
}

/**
 * Follows a source that may be set to another time at any moment. It never goes back, and it takes a step forward only
 * once a block confirms it. Until the source agrees with it again, it goes by the time that passes.
 */
export function createSteadyClock(source: Required<Clock>, startMs: number, onStep: () => void): SteadyClock {
  let seen = { sourceMs: source.nowMs(), monotonicMs: source.monotonicMs() };
  let followedMs = startMs;
  let shownMs = startMs;
  /**
   * Set while only a block says how late it is. It runs on real time: the demo moves its chain before its own clock,
   * and that move must not count twice.
   */
  let blockOffsetMs = -Infinity;

  function nowMs(): number {
    const [sourceMs, monotonicMs] = [source.nowMs(), source.monotonicMs()];
    const [movedMs, passedMs] = [sourceMs - seen.sourceMs, monotonicMs - seen.monotonicMs];
    seen = { sourceMs, monotonicMs };
    const isStep = movedMs !== 0 && Math.abs(movedMs - passedMs) > STEP_MS;
    followedMs += isStep ? passedMs : movedMs;

    const steadyMs = Math.max(followedMs, performance.now() + blockOffsetMs);
    const agrees = Math.abs(sourceMs - steadyMs) <= STEP_MS;
    if (agrees) follow(sourceMs);
    else if (isStep) onStep();
    shownMs = Math.max(shownMs, Math.floor(agrees ? sourceMs : steadyMs));
    return shownMs;
  }

  function follow(sourceMs: number): void {
    followedMs = sourceMs;
    blockOffsetMs = -Infinity;
  }

  function skewMs(): number {
    const steadyMs = nowMs();
    return seen.sourceMs - steadyMs;
  }

  function confirm(blockTimeMs: number): void {
    const isInDoubt = Math.abs(skewMs()) > STEP_MS;
    if (blockTimeMs <= shownMs + (isInDoubt ? STEP_MS : BLOCK_TOLERANCE_MS)) return;
    const lagMs = seen.sourceMs - blockTimeMs;
    if (lagMs >= -STEP_MS && lagMs <= BLOCK_TOLERANCE_MS) follow(seen.sourceMs);
    else blockOffsetMs = blockTimeMs - performance.now();
  }

  return { nowMs, skewMs, confirm };
}
