import { extname } from "node:path";
import { Worker } from "node:worker_threads";
import { errorSummary } from "../../platform/error-summary.ts";
import type { FromThread, ToThread } from "./messages.ts";

const SOURCE = new URL(`./thread${extname(import.meta.url)}`, import.meta.url);
const MAX_HEAP_MB = 256;
const PING_EVERY_MS = 1000;
/** Pings are counted in place of time, so that a pause of the whole process does not end the plug-in. */
const MAX_MISSED_PINGS = 10;
const MAX_LOADING_PINGS = 60;

export interface Thread extends Omit<Extract<FromThread, { kind: "ready" }>, "kind"> {
  send(message: ToThread): void;
  /** Resolves with the reason, once it has gone. */
  ended: Promise<string>;
}

/** Resolves once the module has loaded. The thread is ended if it stops answering, or by `signal`. */
export function startThread(
  file: string,
  signal: AbortSignal,
  onMessage: (message: FromThread, reply: Thread["send"]) => void,
): Promise<Thread> {
  const worker = new Worker(SOURCE, { workerData: file, resourceLimits: { maxOldGenerationSizeMb: MAX_HEAP_MB } });
  const send = (message: ToThread): void => worker.postMessage(message);
  const loaded = Promise.withResolvers<Thread>();
  const ended = Promise.withResolvers<string>();
  let reason: string | undefined;
  let isLoaded = false;
  let pings = 0;

  function end(why: string): void {
    reason ??= why;
    void worker.terminate();
  }
  const onAbort = (): void => end("the server is closing");
  signal.addEventListener("abort", onAbort);
  const watchdog = setInterval(() => {
    if (++pings <= (isLoaded ? MAX_MISSED_PINGS : MAX_LOADING_PINGS)) send({ kind: "ping" });
    else end(isLoaded ? "it stopped answering" : "it did not load within a minute");
  }, PING_EVERY_MS);

  worker.on("message", (message: FromThread | undefined) => {
    if (message?.kind === "ready") {
      isLoaded = true;
      loaded.resolve({ ...message, send, ended: ended.promise });
    } else if (message) onMessage(message, send);
    if (isLoaded) pings = 0;
  });
  worker.on("error", (error) => end(errorSummary(error)));
  worker.on("exit", (code) => {
    clearInterval(watchdog);
    signal.removeEventListener("abort", onAbort);
    reason ??= `it exited with code ${code}`;
    loaded.reject(new Error(reason));
    ended.resolve(reason);
  });
  return loaded.promise;
}
