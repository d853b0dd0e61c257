import { numberToHex, type TestClient } from "viem";

/** Runs at the speed of real time, and can be moved forward together with the embedded chain's. */
export type DemoClock = Awaited<ReturnType<typeof startDemoClock>>;

/** Begins at `startMs`, which must not be before the chain's last block. */
export async function startDemoClock(chain: TestClient, startMs: number) {
  let offsetMs = startMs - Date.now();
  let skippedMs = 0;
  let moving: Promise<void> = Promise.resolve();

  // The chain goes first, as it refuses a report of more time than it has seen pass. The block records the new time.
  async function move(seconds: number): Promise<void> {
    const timestamp = Math.floor((Date.now() + offsetMs) / 1000 + seconds);
    await chain.request({ method: "evm_setTime" as "evm_setNextBlockTimestamp", params: [numberToHex(timestamp)] });
    await chain.mine({ blocks: 1 });
    offsetMs += seconds * 1000;
    skippedMs += seconds * 1000;
  }

  function enqueue(step: () => Promise<void> | undefined): Promise<void> {
    const moved = moving.then(step);
    moving = moved.catch(() => undefined);
    return moved;
  }

  await move(0);
  return {
    nowMs: () => Date.now() + Math.round(offsetMs),
    monotonicMs: () => performance.now() + skippedMs,
    advance: (seconds: number) => enqueue(() => (seconds > 0 ? move(seconds) : undefined)),
    /** Mines a block at the present time. Without one, an idle chain's latest block falls ever further behind. */
    stamp: () => enqueue(() => chain.mine({ blocks: 1 })),
  };
}
