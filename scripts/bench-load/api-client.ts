import type { Client } from "../../backend/sdk/client.ts";

let clients = 0;

/**
 * A client with an IP address that no other has. `sentAtMs` is when it sent its last request, so that a wait for the
 * rate limit, which is not the server being slow, is not timed.
 */
export function newClient(url: string, token?: string): Client & { sentAtMs: number } {
  const address = `10.0.${(++clients >> 8) & 255}.${clients & 255}`;
  const client = { url, token, maxRetries: Infinity, sentAtMs: 0, fetch: timedFetch };
  function timedFetch(target: URL, init: RequestInit): Promise<Response> {
    client.sentAtMs = performance.now();
    return fetch(target, { ...init, headers: { ...init.headers, "x-forwarded-for": address } });
  }
  return client;
}
