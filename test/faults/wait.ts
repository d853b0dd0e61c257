import { setTimeout as sleep } from "node:timers/promises";
import { ApiError } from "../../backend/sdk/index.ts";

/** Longer than the five minutes after which the backend gives up on a start. */
const PATIENCE_MS = 7 * 60_000;

/** Waits for a probe to give something truthy. `what` may be a function, for what is known only at the end. */
export async function until(what, probe, everyMs = 50) {
  const deadlineMs = Date.now() + PATIENCE_MS;
  while (Date.now() < deadlineMs) {
    const value = await probe();
    if (value) return value;
    await sleep(everyMs);
  }
  throw new Error(`never happened: ${typeof what === "function" ? what() : what}`);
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
