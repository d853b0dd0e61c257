import { ApiError } from "./client.ts";

const INTERVAL_MS = 200;
const OUTAGE_INTERVAL_MS = 2000;

/** Yields a thing each time that it has changed. It waits out a server that is restarting. */
export async function* follow<Value>(read: () => Promise<Value>, signal?: AbortSignal): AsyncGenerator<Value> {
  let last: string | undefined;
  while (!signal?.aborted) {
    let waitMs = INTERVAL_MS;
    try {
      const value = await read();
      const text = JSON.stringify(value);
      if (text !== last) yield value;
      last = text;
    } catch (error) {
      if (!(error instanceof ApiError) || (error.status > 0 && error.status < 500)) throw error;
      waitMs = OUTAGE_INTERVAL_MS;
    }
    await new Promise((resolve) => setTimeout(resolve, waitMs));
  }
}
