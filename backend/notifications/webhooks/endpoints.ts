import { randomUUID } from "node:crypto";
import type { EventType } from "../../domain/sessions/event-types.ts";
import { errorSummary } from "../../platform/error-summary.ts";
import { Problem } from "../../platform/problem.ts";
import { guards } from "../../store/guards.ts";
import { type Delivery, findDelivery, updateDelivery } from "../../store/notifications/webhook-deliveries.ts";
import {
  deleteWebhook,
  findWebhook,
  insertWebhook,
  listWebhooks,
  type Subscriber,
  updateWebhook,
  type Webhook,
} from "../../store/notifications/webhooks.ts";
import type { Db } from "../../store/schema.ts";
import type { Tx } from "../../store/store.ts";
import { announceWebhook, type WebhooksContext } from "./context.ts";
import { envelope, queueDelivery } from "./queue.ts";
import { newWebhookSecret } from "./signature.ts";

const MAX_WEBHOOKS = 10;
const OLD_SECRET_MS = 86_400_000;
/** The rate limit on pings and redeliveries, which a subscriber can trigger. */
const ON_DEMAND = { capacity: 20, refillPerSecond: 0.5 };

type WebhookRef = Pick<Webhook, "id" | "subscriber">;

interface WebhookSettings {
  url: string;
  /** Null for all, also those of later releases. */
  events: EventType[] | null;
  enabled: boolean;
}

/** Another subscriber's webhook gives the same error as one that does not exist. */
export async function getWebhook(db: Db, { id, subscriber }: WebhookRef): Promise<Webhook> {
  const webhook = await findWebhook(db, id);
  if (webhook?.subscriber !== subscriber) throw new Problem("notFound", "unknownWebhook", "You have no such webhook.");
  return webhook;
}

export function addWebhook(
  context: WebhooksContext,
  subscriber: Subscriber,
  settings: Omit<WebhookSettings, "enabled">,
): Promise<Webhook> {
  const webhook: Webhook = {
    id: randomUUID(),
    subscriber,
    url: checkedUrl(context, settings.url),
    events: eventsText(settings.events),
    secret: newWebhookSecret(),
    oldSecret: null,
    oldSecretUntilMs: null,
    createdAtMs: context.clock.nowMs(),
    pausedBecause: null,
    failingSinceMs: null,
    lastSequence: 0,
    dueAtMs: null,
  };
  return context.store.write(async (tx) => {
    if ((await listWebhooks(tx.db, subscriber, { limit: MAX_WEBHOOKS - 1, offset: 0 })).hasMore)
      throw new Problem("conflict", "tooManyWebhooks", `You have ${MAX_WEBHOOKS} webhooks already: delete one first.`);
    await insertWebhook(tx.db, webhook);
    announceWebhook(context, tx, webhook);
    return webhook;
  });
}

export function changeWebhook(
  context: WebhooksContext,
  ref: WebhookRef,
  settings: Partial<WebhookSettings>,
): Promise<Webhook> {
  return edit(context, ref, async ({ db }, before) => {
    const url = settings.url === undefined ? before.url : checkedUrl(context, settings.url);
    const resetsFailures = url !== before.url || (settings.enabled && before.pausedBecause);
    await updateWebhook(db, ref.id, {
      url,
      ...(settings.events !== undefined && { events: eventsText(settings.events) }),
      ...(settings.enabled !== undefined && { pausedBecause: settings.enabled ? null : "asked" }),
      ...(resetsFailures && { failingSinceMs: null }),
    });
    return getWebhook(db, ref);
  });
}

/** The old secret signs too for a day, so that the receiver can change over with no gap. */
export function rotateSecret(context: WebhooksContext, ref: WebhookRef): Promise<Webhook> {
  return edit(context, ref, async ({ db }, { secret: oldSecret }) => {
    const oldSecretUntilMs = context.clock.nowMs() + OLD_SECRET_MS;
    await updateWebhook(db, ref.id, { secret: newWebhookSecret(), oldSecret, oldSecretUntilMs });
    return getWebhook(db, ref);
  });
}

export function removeWebhook(context: WebhooksContext, ref: WebhookRef): Promise<void> {
  return edit(context, ref, ({ db }) => deleteWebhook(db, ref.id));
}

export function pingWebhook(context: WebhooksContext, ref: WebhookRef): Promise<Delivery> {
  const ping = envelope("ping", { webhookId: ref.id }, context.clock.nowMs());
  return sendOnDemand(context, ref, ({ db }, webhook) => queueDelivery(db, webhook, ping));
}

/** Makes a delivery due now, whatever its status. */
export function redeliver(context: WebhooksContext, ref: WebhookRef, sequence: number): Promise<Delivery> {
  return sendOnDemand(context, ref, async ({ db }) => {
    const delivery = await findDelivery(db, { webhookId: ref.id, sequence });
    if (!delivery) throw new Problem("notFound", "unknownDelivery", "The history holds no such delivery.");
    const due = { status: "pending", dueAtMs: context.clock.nowMs() } as const;
    await updateDelivery(db, delivery, due);
    await updateWebhook(db, ref.id);
    return { ...delivery, ...due };
  });
}

type Job<Result> = (tx: Tx, webhook: Webhook) => Promise<Result>;

function edit<Result>(context: WebhooksContext, ref: WebhookRef, job: Job<Result>): Promise<Result> {
  return context.store.write(
    async (tx) => {
      const webhook = await getWebhook(tx.db, ref);
      announceWebhook(context, tx, webhook);
      tx.afterCommit(context.wakeWebhooks);
      return job(tx, webhook);
    },
    { guard: guards.webhook(ref.id) },
  );
}

async function sendOnDemand(context: WebhooksContext, ref: WebhookRef, job: Job<Delivery>): Promise<Delivery> {
  if (!(await context.rateLimiter.take(`webhooks:${ref.subscriber}`, ON_DEMAND)).isAllowed)
    throw new Problem("tooOften", "tooManyDeliveries", "That is too many tests and repeats: wait a few seconds.");
  return edit(context, ref, (tx, webhook) => {
    if (webhook.pausedBecause)
      throw new Problem("conflict", "webhookPaused", "The webhook is paused: resume it first.");
    return job(tx, webhook);
  });
}

function checkedUrl({ outbound }: WebhooksContext, url: string): string {
  try {
    return outbound.check(url).href;
  } catch (error) {
    throw new Problem("invalid", "invalidUrl", `This URL cannot be used: ${errorSummary(error)}.`);
  }
}

function eventsText(events: WebhookSettings["events"]): string | null {
  return events && JSON.stringify([...new Set(events)]);
}
