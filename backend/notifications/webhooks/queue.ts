import { randomUUID } from "node:crypto";
import { type Delivery, deleteDelivered, insertDelivery } from "../../store/notifications/webhook-deliveries.ts";
import { insertWebhookEvent, takeWebhookEvents } from "../../store/notifications/webhook-events.ts";
import {
  type Audience,
  findActiveWebhooks,
  findWebhook,
  updateWebhook,
  type Webhook,
} from "../../store/notifications/webhooks.ts";
import type { Db } from "../../store/schema.ts";

/** Of the deliveries that succeeded, a webhook's history keeps the newest. */
export const KEPT_DELIVERED = 1000;
const EVENTS_PER_STEP = 200;

export interface Envelope<Type extends string = string, Data = object> {
  id: string;
  type: Type;
  timestamp: string;
  data: Data;
}

export function envelope<Type extends string, Data>(type: Type, data: Data, nowMs: number): Envelope<Type, Data> {
  return { id: `evt_${randomUUID().replaceAll("-", "")}`, type, timestamp: new Date(nowMs).toISOString(), data };
}

type Recipient = Pick<Webhook, "id" | "subscriber">;

export async function findRecipients(db: Db, audience: Audience, type: string): Promise<Recipient[]> {
  const webhooks = await findActiveWebhooks(db, audience);
  return webhooks.filter(({ events }) => events === null || JSON.parse(events).includes(type));
}

/**
 * The sender numbers the event once it is stored. If each job did so itself, all that concern one webhook would wait for
 * each other, and the operator's concerns every job.
 */
export function queueEvent(db: Db, { id }: Recipient, event: Envelope): Promise<void> {
  return insertWebhookEvent(db, id, JSON.stringify(event));
}

/** Makes deliveries of some of the webhook's queued events. */
export async function numberEvents(db: Db, id: string): Promise<void> {
  const [events, webhook] = [await takeWebhookEvents(db, id, EVENTS_PER_STEP), await findWebhook(db, id)];
  if (!webhook) return;
  for (const [index, event] of events.entries())
    await queueDelivery(db, { id, lastSequence: webhook.lastSequence + index }, JSON.parse(event));
}

/** The body is fixed here, so that every attempt sends the same bytes. */
export async function queueDelivery(
  db: Db,
  { id, lastSequence }: Pick<Webhook, "id" | "lastSequence">,
  event: Envelope,
): Promise<Delivery> {
  const { data, ...head } = event;
  const sequence = lastSequence + 1;
  const createdAtMs = Date.parse(event.timestamp);
  const delivery: Delivery = {
    webhookId: id,
    sequence,
    eventId: event.id,
    type: event.type,
    createdAtMs,
    dueAtMs: createdAtMs,
    body: JSON.stringify({ ...head, sequence, data }),
    status: "pending",
    attempts: 0,
    attemptedAtMs: null,
    httpStatus: null,
    error: null,
  };
  await insertDelivery(db, delivery);
  if (sequence > KEPT_DELIVERED) await deleteDelivered(db, { webhookId: id, sequence: sequence - KEPT_DELIVERED });
  await updateWebhook(db, id, { lastSequence: sequence });
  return delivery;
}
