import { errorSummary } from "../../platform/error-summary.ts";
import { type Loop, startLoop } from "../../platform/loop.ts";
import { guards } from "../../store/guards.ts";
import { findDueDeliveries, pruneDeliveries } from "../../store/notifications/webhook-deliveries.ts";
import { findAwaitingWebhookIds } from "../../store/notifications/webhook-events.ts";
import { findDueWebhookIds, findWebhook, updateWebhook } from "../../store/notifications/webhooks.ts";
import { attemptDelivery } from "./attempt.ts";
import type { WebhooksContext } from "./context.ts";
import { numberEvents } from "./queue.ts";

const INTERVAL_MS = 1000;
const MAX_ENDPOINTS_AT_ONCE = 256;
/** An endpoint gets its events one by one, and so in order, until this many are due. Then they go together. */
const BACKLOG = 16;
const HISTORY_MS = 30 * 86_400_000;
const PRUNE_EVERY_MS = 600_000;

/** Sends what is due, on the leading node. No endpoint waits for another. */
export function startDeliveries(context: WebhooksContext, isLeader: () => boolean): Loop {
  const { store, clock, logger } = context;
  const sendingTo = new Map<string, Promise<void>>();
  const stopping = new AbortController();
  let prunedAtMs = 0;

  async function sendDue(id: string): Promise<void> {
    const webhook = await findWebhook(store.db, id);
    if (!webhook || webhook.pausedBecause) return;
    const due = await findDueDeliveries(store.db, id, clock.nowMs(), BACKLOG);
    // What was due has been pruned, or sent since the webhook was picked.
    if (due.length === 0) return store.write(({ db }) => updateWebhook(db, id), { guard: guards.webhook(id) });
    const sending = due.length === BACKLOG ? due : due.slice(0, 1);
    const attempts = sending.map((delivery) => attemptDelivery(context, webhook, delivery, stopping.signal));
    await Promise.allSettled(attempts);
    await Promise.all(attempts);
  }

  async function numberQueued(): Promise<boolean> {
    const ids = await findAwaitingWebhookIds(store.db, MAX_ENDPOINTS_AT_ONCE);
    await Promise.all(ids.map((id) => store.write(({ db }) => numberEvents(db, id), { guard: guards.webhook(id) })));
    return ids.length > 0;
  }

  async function step(): Promise<boolean> {
    const mayHaveMore = await numberQueued();
    const nowMs = clock.nowMs();
    for (const id of await findDueWebhookIds(store.db, nowMs, 2 * MAX_ENDPOINTS_AT_ONCE)) {
      if (sendingTo.has(id) || sendingTo.size >= MAX_ENDPOINTS_AT_ONCE) continue;
      const sent = sendDue(id).finally(() => sendingTo.delete(id));
      const logFailure = (error: unknown): void =>
        logger.error({ webhookId: id, cause: errorSummary(error) }, "a delivery was not recorded, and will repeat");
      sendingTo.set(id, sent.then(loop.wake, logFailure));
    }
    if (nowMs - prunedAtMs < PRUNE_EVERY_MS) return mayHaveMore;
    const hasMore = await store.write(({ db }) => pruneDeliveries(db, nowMs - HISTORY_MS), { canWait: true });
    if (!hasMore) prunedAtMs = nowMs;
    return hasMore || mayHaveMore;
  }

  const loop = startLoop({ name: "the webhook sender", intervalMs: INTERVAL_MS, logger, mayRun: isLeader, step });
  return {
    ...loop,
    stop: async () => {
      await loop.stop();
      stopping.abort();
      await Promise.all(sendingTo.values());
    },
  };
}
