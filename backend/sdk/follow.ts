import { EventSourceParserStream } from "eventsource-parser/stream";
import { pathOf } from "./call.ts";
import { ApiError, type Client, send, unexpectedReply } from "./client.ts";
import type { Api, InputArgs, StreamKey } from "./route-types.ts";

const EVENT_STREAM = "text/event-stream";
const RECONNECT_MS = 1000;
/** The server sends something every 20 seconds. After a longer silence, the connection counts as broken. */
const SILENCE_MS = 50_000;

export interface FollowOptions {
  signal?: AbortSignal;
  /** Called when the stream opens and when it breaks. */
  onLink?(isUp: boolean): void;
}

/** Yields a route's server-sent events. It reconnects after any outage, and throws only if the server refuses. */
export async function* follow<Value>(client: Client, path: string, options: FollowOptions = {}): AsyncGenerator<Value> {
  const { signal, onLink } = options;
  while (!signal?.aborted) {
    const connection = new AbortController();
    const disconnect = (): void => connection.abort();
    let watchdog = setTimeout(disconnect, SILENCE_MS);
    const resetWatchdog = (): void => {
      clearTimeout(watchdog);
      watchdog = setTimeout(disconnect, SILENCE_MS);
    };
    signal?.addEventListener("abort", disconnect);
    try {
      const response = await send(client, path, { accept: EVENT_STREAM, signal: connection.signal });
      if (!response.body || !response.headers.get("content-type")?.startsWith(EVENT_STREAM))
        throw unexpectedReply(client, response);
      onLink?.(true);
      const text = response.body.pipeThrough(new TextDecoderStream());
      const events = text.pipeThrough(new EventSourceParserStream({ onComment: resetWatchdog })).getReader();
      for (let event = await events.read(); !event.done; event = await events.read()) {
        resetWatchdog();
        yield JSON.parse(event.value.data);
      }
    } catch (error) {
      if (error instanceof ApiError && error.status > 0 && error.status < 500 && error.status !== 429) throw error;
    } finally {
      clearTimeout(watchdog);
      signal?.removeEventListener("abort", disconnect);
      disconnect();
    }
    if (signal?.aborted) return;
    onLink?.(false);
    await new Promise((resolve) => setTimeout(resolve, RECONNECT_MS * (0.5 + Math.random())));
  }
}

/** `follow`, with the path and the events typed from the route. */
export function followRoute<Key extends StreamKey>(
  client: Client,
  key: Key,
  options: FollowOptions,
  ...input: InputArgs<Api[Key]>
): AsyncGenerator<Api[Key]["event"]> {
  return follow(client, pathOf(key, ...input), options);
}
