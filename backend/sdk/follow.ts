import { EventSourceParserStream } from "eventsource-parser/stream";
import { pathOf } from "./call.ts";
import { ApiError, type Client, send, unexpectedReply } from "./client.ts";
import type { Api, InputArgs, StreamKey } from "./route-types.ts";

const EVENT_STREAM = "text/event-stream";
const RECONNECT_MS = 1000;
/** The server sends something every 20 seconds. A line that died without a word is silent for longer. */
const SILENCE_MS = 50_000;

export interface FollowOptions {
  signal?: AbortSignal;
  /** Hears when the stream opens and when it breaks. */
  onLink?(isUp: boolean): void;
}

/** Yields a route's server-sent events. It connects again through any outage, and throws only when refused. */
export async function* follow<Value>(client: Client, path: string, options: FollowOptions = {}): AsyncGenerator<Value> {
  const { signal, onLink } = options;
  while (!signal?.aborted) {
    const link = new AbortController();
    const hangUp = (): void => link.abort();
    let watchdog = setTimeout(hangUp, SILENCE_MS);
    const noteLife = (): void => {
      clearTimeout(watchdog);
      watchdog = setTimeout(hangUp, SILENCE_MS);
    };
    signal?.addEventListener("abort", hangUp);
    try {
      const response = await send(client, path, { accept: EVENT_STREAM, signal: link.signal });
      if (!response.body || !response.headers.get("content-type")?.startsWith(EVENT_STREAM))
        throw unexpectedReply(client, response);
      onLink?.(true);
      const text = response.body.pipeThrough(new TextDecoderStream());
      const events = text.pipeThrough(new EventSourceParserStream({ onComment: noteLife })).getReader();
      for (let event = await events.read(); !event.done; event = await events.read()) {
        noteLife();
        yield JSON.parse(event.value.data);
      }
    } catch (error) {
      if (error instanceof ApiError && error.status > 0 && error.status < 500 && error.status !== 429) throw error;
    } finally {
      clearTimeout(watchdog);
      signal?.removeEventListener("abort", hangUp);
      hangUp();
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
