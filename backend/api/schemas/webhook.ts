import { z } from "zod";
import { EVENT_TYPES } from "../../domain/sessions/event-types.ts";
import type { Delivery } from "../../store/notifications/webhook-deliveries.ts";
import type { Webhook } from "../../store/notifications/webhooks.ts";
import { iso, timeText } from "./common.ts";

export const webhookEvents = z
  .array(z.enum(EVENT_TYPES))
  .min(1)
  .nullable()
  .meta({ description: "Null for all, also those that later releases add" });

export const webhookSchema = z.object({
  id: z.string(),
  url: z.string(),
  events: webhookEvents,
  enabled: z.boolean(),
  pausedBecause: z.enum(["asked", "gone", "failing"]).nullable(),
  failingSince: timeText.nullable().meta({ description: "Since when no attempt has succeeded" }),
  createdAt: timeText,
});

export const webhookWithSecret = webhookSchema.extend({ secret: z.string().meta({ description: "Shown only now" }) });

export const deliveryStatus = z.enum(["pending", "delivered", "failed"]);

export const deliverySchema = z.object({
  sequence: z.int(),
  eventId: z.string(),
  type: z.string(),
  status: deliveryStatus,
  attempts: z.int(),
  httpStatus: z.int().nullable().meta({ description: "Of the last attempt, like `error`" }),
  error: z.string().nullable(),
  createdAt: timeText,
  attemptedAt: timeText.nullable(),
  nextAttemptAt: timeText.nullable(),
  body: z
    .string()
    .meta({ description: "Exactly as it is sent. Empty for an API token whose scopes do not cover the event" }),
});

export type WebhookView = z.input<typeof webhookSchema>;
export type DeliveryView = z.input<typeof deliverySchema>;

export function webhookView({ id, url, events, pausedBecause, failingSinceMs, createdAtMs }: Webhook): WebhookView {
  return {
    id,
    url,
    events: events && JSON.parse(events),
    enabled: pausedBecause === null,
    pausedBecause,
    failingSince: iso(failingSinceMs),
    createdAt: iso(createdAtMs),
  };
}

export function deliveryView(delivery: Delivery): DeliveryView {
  const { sequence, eventId, type, status, attempts, httpStatus, error, body } = delivery;
  return {
    sequence,
    eventId,
    type,
    status,
    attempts,
    httpStatus,
    error,
    body,
    createdAt: iso(delivery.createdAtMs),
    attemptedAt: iso(delivery.attemptedAtMs),
    nextAttemptAt: iso(delivery.dueAtMs),
  };
}
