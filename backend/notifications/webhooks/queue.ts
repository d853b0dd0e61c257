import { randomUUID } from "node:crypto";
import { type Delivery, deleteDelivered, insertDelivery } from "../../store/notifications/webhook-deliveries.ts";
import { type Audience, findActiveWebhooks, updateWebhook, type Webhook } from "../../store/notifications/webhooks.ts";
import type { Db } from "../../store/schema.ts";

/** Of the deliveries that succeeded, a webhook's history keeps the newest. */
export const KEPT_DELIVERED = 1000;

export interface Envelope<Type extends string = string, Data = object> {
  id: string;
  type: Type;
  timestamp: string;
  data: Data;
}

export function envelope<Type extends string, Data>(type: Type, data: Data, nowMs: number): Envelope<Type, Data> {
  return { id: `evt_${randomUUID().replaceAll("-", "")}`, type, timestamp: new Date(nowMs).toISOString(), data };
}

type Recipient = Pick<Webhook, "id" | "subscriber" | "lastSequence">;

export async function findRecipients(db: Db, audience: Audience, type: string): Promise<Recipient[]> {
  const webhooks = await findActiveWebhooks(db, audience);
  return webhooks.filter(({ events }) => events === null || JSON.parse(events).includes(type));
}

/** The body is fixed here, so that every attempt sends the same bytes. */
export async function queueDelivery(db: Db, { id, lastSequence }: Recipient, event: Envelope): Promise<Delivery> {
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
