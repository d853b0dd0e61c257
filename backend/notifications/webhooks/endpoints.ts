import { randomUUID } from "node:crypto";
import type { EventType } from "../../domain/sessions/event-types.ts";
import { errorSummary } from "../../platform/error-summary.ts";
import { Problem } from "../../platform/problem.ts";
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
/** Of the requests that a subscriber has us make at will. */
const ON_DEMAND = { capacity: 20, refillPerSecond: 0.5 };

type Owned = Pick<Webhook, "id" | "subscriber">;

interface Wish {
  url: string;
  /** Null for all, also those of later releases. */
  events: EventType[] | null;
  enabled: boolean;
}

/** Another subscriber's is as unknown as one that does not exist. */
export async function getWebhook(db: Db, { id, subscriber }: Owned): Promise<Webhook> {
  const webhook = await findWebhook(db, id);
  if (webhook?.subscriber !== subscriber) throw new Problem("notFound", "unknownWebhook", "You have no such webhook.");
  return webhook;
}

export function addWebhook(
  context: WebhooksContext,
  subscriber: Subscriber,
  wish: Omit<Wish, "enabled">,
): Promise<Webhook> {
  const webhook: Webhook = {
    id: randomUUID(),
    subscriber,
    url: checkedUrl(context, wish.url),
    events: eventsText(wish.events),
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

export function changeWebhook(context: WebhooksContext, owned: Owned, wish: Partial<Wish>): Promise<Webhook> {
  return edit(context, owned, async ({ db }, before) => {
    const url = wish.url === undefined ? before.url : checkedUrl(context, wish.url);
    const isFresh = url !== before.url || (wish.enabled && before.pausedBecause);
    await updateWebhook(db, owned.id, {
      url,
      ...(wish.events !== undefined && { events: eventsText(wish.events) }),
      ...(wish.enabled !== undefined && { pausedBecause: wish.enabled ? null : "asked" }),
      ...(isFresh && { failingSinceMs: null }),
    });
    return getWebhook(db, owned);
  });
}

/** The old secret signs too for a day, so that the receiver can change over with no gap. */
export function rotateSecret(context: WebhooksContext, owned: Owned): Promise<Webhook> {
  return edit(context, owned, async ({ db }, { secret: oldSecret }) => {
    const oldSecretUntilMs = context.clock.nowMs() + OLD_SECRET_MS;
    await updateWebhook(db, owned.id, { secret: newWebhookSecret(), oldSecret, oldSecretUntilMs });
    return getWebhook(db, owned);
  });
}

export function removeWebhook(context: WebhooksContext, owned: Owned): Promise<void> {
  return edit(context, owned, ({ db }) => deleteWebhook(db, owned.id));
}

export function pingWebhook(context: WebhooksContext, owned: Owned): Promise<Delivery> {
  const ping = envelope("ping", { webhookId: owned.id }, context.clock.nowMs());
  return sendOnDemand(context, owned, ({ db }, webhook) => queueDelivery(db, webhook, ping));
}

/** Makes a delivery due now, whatever has become of it. */
export function redeliver(context: WebhooksContext, owned: Owned, sequence: number): Promise<Delivery> {
  return sendOnDemand(context, owned, async ({ db }) => {
    const delivery = await findDelivery(db, { webhookId: owned.id, sequence });
    if (!delivery) throw new Problem("notFound", "unknownDelivery", "The history holds no such delivery.");
    const due = { status: "pending", dueAtMs: context.clock.nowMs() } as const;
    await updateDelivery(db, delivery, due);
    await updateWebhook(db, owned.id);
    return { ...delivery, ...due };
  });
}

type Job<Result> = (tx: Tx, webhook: Webhook) => Promise<Result>;

function edit<Result>(context: WebhooksContext, owned: Owned, job: Job<Result>): Promise<Result> {
  return context.store.write(async (tx) => {
    const webhook = await getWebhook(tx.db, owned);
    announceWebhook(context, tx, webhook);
    tx.afterCommit(context.wakeWebhooks);
    return job(tx, webhook);
  });
}

async function sendOnDemand(context: WebhooksContext, owned: Owned, job: Job<Delivery>): Promise<Delivery> {
  if (!(await context.rateLimiter.take(`webhooks:${owned.subscriber}`, ON_DEMAND)).isAllowed)
    throw new Problem("tooOften", "tooManyDeliveries", "That is too many tests and repeats: wait a few seconds.");
  return edit(context, owned, (tx, webhook) => {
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

function eventsText(events: Wish["events"]): string | null {
  return events && JSON.stringify([...new Set(events)]);
}
