import type { Response } from "express";
import { throttle } from "../platform/throttle.ts";
import type { Change, Changes } from "../store/changes.ts";

export const EVENT_STREAM = "text/event-stream";

/** Keeps proxies from ending a quiet stream, and bounds how long one outlives its caller's right to it. */
const HEARTBEAT_MS = 20_000;
/** A client that leaves more than this unread is dropped, and catches up when it connects again. */
const MAX_UNSENT_BYTES = 256 * 1024;

export interface EventSource {
  /** The least time between two events. */
  gapMs: number;
  /** Whether this change calls for an event. */
  hears(change: Change): boolean;
  /** Changes may have gone unheard. An event is asked for next. */
  missed?(): void;
  /** The next event's data, if there is news. Also asked at the start and at each heartbeat. A throw ends the stream. */
  next(): Promise<string | undefined>;
}

/** Answers with server-sent events until the client leaves. What the first `next` throws is the caller's to answer. */
export async function streamEvents(response: Response, changes: Changes, source: EventSource): Promise<void> {
  const { promise: ended, resolve, reject } = Promise.withResolvers<void>();
  if (response.destroyed) return;
  response.once("close", resolve);

  async function send(): Promise<void> {
    const data = await source.next();
    if (response.destroyed || response.writableEnded) return;
    if (!response.headersSent) response.setHeader("content-type", EVENT_STREAM).setHeader("x-accel-buffering", "no");
    response.write(data === undefined ? ":\n\n" : `data: ${data}\n\n`);
    if (response.writableLength > MAX_UNSENT_BYTES) response.destroy();
  }

  const sendSoon = throttle(source.gapMs, () =>
    send().catch((error: unknown) => (response.headersSent ? void response.end() : reject(error))),
  );
  const unsubscribe = changes.subscribe(
    (change) => source.hears(change) && sendSoon(),
    () => {
      source.missed?.();
      sendSoon();
    },
  );
  const heartbeat = setInterval(sendSoon, HEARTBEAT_MS);
  sendSoon();
  await ended.finally(() => {
    unsubscribe();
    clearInterval(heartbeat);
  });
}
