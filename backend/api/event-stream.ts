import type { Response } from "express";
import { throttle } from "../platform/throttle.ts";
import type { Change, Changes } from "../store/changes.ts";

export const EVENT_STREAM = "text/event-stream";

/** Keeps proxies from ending a quiet stream, and limits how long it stays open after its caller loses access. */
const HEARTBEAT_MS = 20_000;
/** A client that leaves more than this unread is dropped, and catches up when it connects again. */
const MAX_UNSENT_BYTES = 256 * 1024;

export interface EventSource {
  /** The least time between two events. */
  gapMs: number;
  /** Whether this change needs an event. */
  matches(change: Change): boolean;
  /** Called when changes may have been missed. `next` is called afterwards. */
  onMissed?(): void;
  /** The next event's data, if any. Also called at the start and at each heartbeat. If it throws, the stream ends. */
  next(): Promise<string | undefined>;
}

/** Sends server-sent events until the client leaves. Rejects if the first `next` throws, before any is sent. */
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
    (change) => source.matches(change) && sendSoon(),
    () => {
      source.onMissed?.();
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
