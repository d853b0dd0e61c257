/* Every process of a run loads this, so that all of them can skip a wait together. */

const realNow = Date.now;
let skippedMs = Number(process.env.SKIPPED_MS ?? 0);
Date.now = () => realNow() + skippedMs;

/** Moves this process's clock, and that of each one started from now on with `clockEnv`. */
export function skipTo(atMs) {
  skippedMs += Math.max(0, atMs - Date.now());
}

export const clockEnv = () => ({ SKIPPED_MS: String(skippedMs) });
