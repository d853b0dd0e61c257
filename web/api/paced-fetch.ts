import { CLIENT_ID_HEADER, DEFAULT_LIMITS } from "../../backend/domain/access/caller-limits.ts";
import { stored } from "./stored.ts";

/** Well under what the server allows, for downloads and for what another tab has just sent. */
const CAPACITY = DEFAULT_LIMITS.burst - 6;
const REFILL_PER_MS = (0.7 * DEFAULT_LIMITS.requestsPerSecond) / 1000;
const RECHECK_MS = 35;

/** A copy of the server's token bucket. It outlasts a reload, and tabs share it. */
const bucket = stored("requests", { tokens: CAPACITY, atMs: 0 });
/** Tells this visit from others behind the same NAT. */
const clientId = crypto.getRandomValues(new Uint32Array(2)).join("-");

/** The server may not have counted these yet, so their tokens cannot have come back. */
let unanswered = 0;
let queue = Promise.resolve();

function tokensNow(): number {
  const { tokens, atMs } = bucket.get();
  // A clock that was set back must not stop the page.
  return Math.min(CAPACITY - unanswered, tokens + Math.abs(Date.now() - atMs) * REFILL_PER_MS);
}

async function takeToken(): Promise<void> {
  while (tokensNow() < 1) await new Promise((resolve) => setTimeout(resolve, RECHECK_MS));
  bucket.set({ tokens: tokensNow() - 1, atMs: Date.now() });
  unanswered++;
}

/** Holds a request back for the moment that keeps the portal within the rate limit, however fast a person is. */
export async function pacedFetch(url: URL, init: RequestInit): Promise<Response> {
  queue = queue.then(takeToken);
  await queue;
  try {
    return await fetch(url, { ...init, headers: { ...init.headers, [CLIENT_ID_HEADER]: clientId } });
  } finally {
    bucket.set({ tokens: tokensNow(), atMs: Date.now() });
    unanswered--;
  }
}
