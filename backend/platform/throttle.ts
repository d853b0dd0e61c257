import { setTimeout as sleep } from "node:timers/promises";

/** Runs `work` when asked, one run at a time with a gap after each. Requests during a run or its gap share the next. */
export function throttle(gapMs: number, work: () => Promise<void>): () => void {
  let isBusy = false;
  let isRequested = false;

  async function run(): Promise<void> {
    isBusy = true;
    while (isRequested) {
      isRequested = false;
      await work();
      await sleep(gapMs, undefined, { ref: false });
    }
    isBusy = false;
  }

  return () => {
    isRequested = true;
    if (!isBusy) void run();
  };
}
