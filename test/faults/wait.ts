import { setTimeout as sleep } from "node:timers/promises";
import { ApiError } from "../../backend/sdk/index.ts";

const waits = new Set();

/**
 * Waits for a probe to give something truthy, for as long as the run's time limit allows. `what` may be a function,
 * for what is known only at the end.
 */
export async function until(what, probe, everyMs = 50) {
  const wait = { what, sinceMs: performance.now() };
  waits.add(wait);
  try {
    for (; ; await sleep(everyMs)) {
      const value = await probe();
      if (value) return value;
    }
  } finally {
    waits.delete(wait);
  }
}

/** What is being waited for, the longest wait first. */
export function describeWaits() {
  const seconds = (sinceMs) => Math.round((performance.now() - sinceMs) / 1000);
  return [...waits].map(({ what, sinceMs }) => `${seconds(sinceMs)} s: ${typeof what === "function" ? what() : what}`);
}

/** The server was away or unwell, so the request may or may not have taken effect. */
export function isUnanswered(error) {
  return error instanceof ApiError && (error.status < 400 || error.status >= 500 || error.status === 429);
}

/** Repeats a request until a server answers it, and throws if that is a refusal. */
export function insist(request) {
  let failure;
  const attempt = () =>
    request().catch((error) => {
      if (!isUnanswered(error)) throw error;
      failure = error;
    });
  return until(() => `an answer (${failure?.message})`, attempt, 400);
}
