import type { Logger } from "pino";
import { generateRequestDetails } from "web-push";
import type { PushMessage } from "../../domain/access/push-kinds.ts";
import type { Clock } from "../../domain/time/clock.ts";
import { DAY_MS, MINUTE_MS } from "../../domain/time/units.ts";
import { errorSummary } from "../../platform/error-summary.ts";
import { type Loop, startLoop } from "../../platform/loop.ts";
import type { Outbound } from "../../platform/outbound/client.ts";
import {
  deleteNotice,
  deleteNoticesSentBefore,
  findDueNotices,
  type PushNotice,
  updateNotice,
} from "../../store/notifications/push-notices.ts";
import {
  deleteSessionSubscriptionsBefore,
  deleteSubscription,
  type PushSubscription,
} from "../../store/notifications/push-subscriptions.ts";
import type { Store } from "../../store/store.ts";
import { findListeners, type PushAudience } from "./queue.ts";
import { getPushKeys } from "./subscriptions.ts";

interface News extends Omit<PushMessage, "tag"> {
  audience: PushAudience;
  /** If there may be more to say of the same session. */
  watch?: { againAtMs: number; toldAtWh: number };
}

/** What to say now and to whom, or when to ask again. Undefined if there is no longer anything to say. */
export type Composed = News | { againAtMs: number } | undefined;

interface SenderContext {
  store: Store;
  clock: Clock;
  logger: Logger;
  outbound: Outbound;
  origins: string[];
}

const MAX_AT_ONCE = 64;
/** The wait after each failed attempt. News that is older than these together is no longer worth telling. */
const RETRY_MS = [MINUTE_MS / 2, 2 * MINUTE_MS, 10 * MINUTE_MS];
/** How long a push service keeps a message for a device that is off. */
const TIME_TO_LIVE_SECONDS = 6 * 3600;
/** Longer than any session lives. */
const KEPT_MS = 8 * DAY_MS;
const GONE = [404, 410];

/** Sends the notices that are due, on the leading node. No notice waits for another's push service. */
export function startPushSender(
  context: SenderContext,
  compose: (notice: PushNotice) => Promise<Composed>,
  { intervalMs, isLeader }: { intervalMs: number; isLeader(): boolean },
): Omit<Loop, "wake"> {
  const { store, clock, logger } = context;
  const sending = new Map<string, Promise<void>>();
  const stopping = new AbortController();
  let prunedAtMs = clock.nowMs();

  async function send(notice: PushNotice, tag: string): Promise<void> {
    const composed = await compose(notice);
    if (!composed) return store.write(({ db }) => deleteNotice(db, notice));
    if ("againAtMs" in composed)
      return store.write(({ db }) => updateNotice(db, notice, { dueAtMs: composed.againAtMs }));
    const { audience, watch, ...message } = composed;
    const reached: string[] = JSON.parse(notice.sentTo);
    const waiting = (await findListeners(store.db, notice, audience)).filter(({ id }) => !reached.includes(id));
    const outcomes = await Promise.all(waiting.map((one) => push(context, one, { ...message, tag }, stopping.signal)));
    const idsOf = (outcome: Outcome): string[] =>
      waiting.filter((_, at) => outcomes[at] === outcome).map(({ id }) => id);
    const retryMs = outcomes.includes("failed") ? RETRY_MS[notice.attempts] : undefined;
    await store.write(async ({ db }) => {
      for (const id of idsOf("gone")) await deleteSubscription(db, id);
      const nowMs = clock.nowMs();
      const again = { attempts: notice.attempts + 1, sentTo: JSON.stringify([...reached, ...idsOf("sent")]) };
      const done = { attempts: 0, sentTo: "[]", sentAtMs: nowMs, toldAtWh: watch?.toldAtWh ?? null };
      await updateNotice(
        db,
        notice,
        retryMs ? { ...again, dueAtMs: nowMs + retryMs } : { ...done, dueAtMs: watch?.againAtMs ?? null },
      );
    });
  }

  async function step(): Promise<boolean> {
    const nowMs = clock.nowMs();
    // One that ends during the query may still be in its result.
    const busy = new Set(sending.keys());
    for (const notice of await findDueNotices(store.db, nowMs, 2 * MAX_AT_ONCE)) {
      const tag = `${notice.kind} ${notice.subjectId}`;
      if (busy.has(tag) || sending.size >= MAX_AT_ONCE) continue;
      const logFailure = (error: unknown): void =>
        logger.error({ tag, cause: errorSummary(error) }, "a notification failed");
      const sent = send(notice, tag).finally(() => sending.delete(tag));
      sending.set(tag, sent.then(loop.wake, logFailure));
    }
    if (nowMs - prunedAtMs < DAY_MS) return false;
    await store.write(async ({ db }) => {
      await deleteNoticesSentBefore(db, nowMs - KEPT_MS);
      await deleteSessionSubscriptionsBefore(db, nowMs - KEPT_MS);
    });
    prunedAtMs = nowMs;
    return false;
  }

  const loop = startLoop({ name: "the push sender", intervalMs, logger, mayRun: isLeader, step });
  const settled = (): Promise<unknown> => Promise.all(sending.values());
  return {
    failure: loop.failure,
    run: async () => void (await settled().then(loop.run).then(settled)),
    stop: async () => {
      await loop.stop();
      stopping.abort();
      await settled();
    },
  };
}

type Outcome = "sent" | "gone" | "failed";

/** The library encrypts and signs. The request goes through `outbound`, since a user has given us its address. */
async function push(
  { store, outbound, origins, logger }: SenderContext,
  { id, endpoint, p256dh, auth }: PushSubscription,
  message: PushMessage,
  signal: AbortSignal,
): Promise<Outcome> {
  try {
    // A push service wants to know whom to contact, and takes no `http` address for that.
    const subject = (origins[0] ?? "").replace(/^http:/, "https:");
    const { headers, body } = generateRequestDetails({ endpoint, keys: { p256dh, auth } }, JSON.stringify(message), {
      vapidDetails: { ...(await getPushKeys(store)), subject },
      TTL: TIME_TO_LIVE_SECONDS,
      urgency: "high",
    });
    const { status } = await outbound.request({
      url: endpoint,
      method: "POST",
      headers,
      body,
      maxReplyBytes: 0,
      signal,
    });
    if (status >= 200 && status < 300) return "sent";
    if (GONE.includes(status)) return "gone";
    throw new Error(`the push service answered ${status}`);
  } catch (error) {
    logger.warn({ subscriptionId: id, cause: errorSummary(error) }, "a notification was not delivered");
    return "failed";
  }
}
