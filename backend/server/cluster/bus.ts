import { EventEmitter, once } from "node:events";
import { Redis, type RedisOptions, ReplyError } from "ioredis";
import type { Logger } from "pino";
import { errorSummary } from "../../platform/error-summary.ts";
import type { Change } from "../../store/changes.ts";

/** The messages between nodes. Any of them may be lost. */
interface Messages {
  changes: Change[];
  /** Changes may have been missed. */
  gap: null;
  wake: string;
  command: { id: string; from: string; method: string; args: unknown[] };
  outcome: { id: string; result?: unknown };
}

export type Bus = Awaited<ReturnType<typeof openBus>>;

export interface BusOptions {
  url: string;
  /** Keeps apart the networks that share a Redis. */
  namespace: string;
  nodeId: string;
  logger: Logger;
}

const PING_EVERY_MS = 2000;
const SILENCE_MS = 5000;

/** Nothing waits for Redis to return, and nothing is sent twice: a command to a charger must not arrive late. */
const CLIENT_OPTIONS = {
  enableOfflineQueue: false,
  maxRetriesPerRequest: 0,
  autoResendUnfulfilledCommands: false,
  autoResubscribe: false,
  connectTimeout: SILENCE_MS,
  socketTimeout: SILENCE_MS,
  disconnectTimeout: 0,
  retryStrategy: (attempt: number) => Math.min(attempt * 100, 1000),
} satisfies RedisOptions;

/** Resolves after the first attempt to reach Redis, whether or not it succeeded. */
export async function openBus({ url, namespace, nodeId, logger }: BusOptions) {
  const [sender, receiver] = [new Redis(url, CLIENT_OPTIONS), new Redis(url, CLIENT_OPTIONS)];
  const incoming = new EventEmitter();
  const link = new EventEmitter<{ connected: []; tried: [] }>();
  const channel = (name = "all"): string => `${namespace}:${name}`;
  const isConnected = (): boolean => isSubscribed && sender.status === "ready";
  let isSubscribed = false;
  let hasWarned = false;

  function onReady(): void {
    if (!isConnected()) return;
    if (hasWarned) logger.info("Redis is reachable again");
    hasWarned = false;
    link.emit("connected");
    link.emit("tried");
  }

  function onError(error: unknown): void {
    if (!hasWarned) logger.warn({ cause: errorSummary(error) }, "Redis is unreachable: going on without it");
    hasWarned = true;
    link.emit("tried");
  }

  function subscribe(): Promise<void> {
    return receiver.subscribe(channel(), channel(nodeId)).then(() => {
      isSubscribed = true;
      onReady();
    }, onError);
  }

  sender.on("ready", onReady).on("error", onError);
  receiver.on("error", onError).on("close", () => {
    isSubscribed = false;
  });
  receiver.on("ready", subscribe);
  receiver.on("message", (_channel, text) => {
    try {
      const [from, type, body]: [string, string, unknown] = JSON.parse(text);
      if (from !== nodeId) incoming.emit(type, body);
    } catch (error) {
      logger.warn({ cause: errorSummary(error) }, "a message from another node was not understood");
    }
  });
  // A connection times out only while it waits for a reply, so ping it. A refused subscription is tried again here.
  const probe = (): unknown => Promise.allSettled([sender.ping(), isSubscribed ? receiver.ping() : subscribe()]);
  const pinger = setInterval(probe, PING_EVERY_MS);
  await once(link, "tried", { signal: AbortSignal.timeout(2 * SILENCE_MS) }).catch(onError);

  return {
    isConnected,
    /** To one node, or else to all others. Resolves with false if certainly nobody received it. */
    send: async <Type extends keyof Messages>(type: Type, body: Messages[Type], to?: string) => {
      if (!isConnected()) return false;
      return sender.publish(channel(to), JSON.stringify([nodeId, type, body])).then(
        (listeners) => listeners > 0,
        (error: unknown) => !(error instanceof ReplyError),
      );
    },
    on: <Type extends keyof Messages>(type: Type, listener: (body: Messages[Type]) => void) =>
      void incoming.on(type, listener),
    /** The listener runs each time that the connection to Redis is made. */
    onConnected: (listener: () => void) => void link.on("connected", listener),
    /** Runs a Lua script on one key. It fails at once while Redis is unreachable. */
    evaluate: (script: string, key: string, args: number[]) => sender.eval(script, 1, `${namespace}:${key}`, ...args),
    close: () => {
      clearInterval(pinger);
      for (const client of [sender, receiver]) client.disconnect();
    },
  };
}
