import { errorSummary } from "../../platform/error-summary.ts";
import { guards } from "../../store/guards.ts";
import { type Delivery, deleteDelivered, updateDelivery } from "../../store/notifications/webhook-deliveries.ts";
import { findWebhook, updateWebhook, type Webhook } from "../../store/notifications/webhooks.ts";
import type { Tx } from "../../store/store.ts";
import { announceWebhook, type WebhooksContext } from "./context.ts";
import { KEPT_DELIVERED } from "./queue.ts";
import { signatureHeaders } from "./signature.ts";

const HOUR_SECONDS = 3600;
/** The wait after each failed attempt. Together they come to a little over three days. */
const RETRY_SECONDS = [5, 60, 300, 1800, ...[2, 5, 10, 14, 20, 24].map((hours) => hours * HOUR_SECONDS)];
const PAUSE_AFTER_MS = 72 * HOUR_SECONDS * 1000;
const TIMEOUT_MS = 15_000;
const GONE = 410;

type Outcome = Pick<Delivery, "httpStatus" | "error">;

/** Sends a delivery once, and stores the outcome. An attempt that `signal` cuts short does not count. */
export async function attemptDelivery(
  context: WebhooksContext,
  webhook: Webhook,
  delivery: Delivery,
  signal: AbortSignal,
): Promise<void> {
  const outcome = await send(context, webhook, delivery, signal);
  if (signal.aborted && outcome.httpStatus === null) return;
  await context.store.write((tx) => record(context, tx, webhook.url, delivery, outcome), {
    guard: guards.webhook(webhook.id),
  });
}

async function send(
  { outbound, clock }: WebhooksContext,
  { url, secret, oldSecret, oldSecretUntilMs }: Webhook,
  { eventId, body }: Delivery,
  signal: AbortSignal,
): Promise<Outcome> {
  const secrets = oldSecret && clock.nowMs() < (oldSecretUntilMs ?? 0) ? [secret, oldSecret] : [secret];
  const headers = { "content-type": "application/json", ...signatureHeaders(eventId, body, secrets) };
  try {
    const limits = { timeoutMs: TIMEOUT_MS, maxReplyBytes: 0, signal };
    const { status } = await outbound.request({ url, method: "POST", headers, body, ...limits });
    if (status >= 200 && status < 300) return { httpStatus: status, error: null };
    const redirectNote = status >= 300 && status < 400 ? ", and redirects are not followed" : "";
    return { httpStatus: status, error: `the endpoint answered ${status}${redirectNote}` };
  } catch (error) {
    return { httpStatus: null, error: errorSummary(error) };
  }
}

async function record(
  context: WebhooksContext,
  tx: Tx,
  sentTo: string,
  delivery: Delivery,
  outcome: Outcome,
): Promise<void> {
  const webhook = await findWebhook(tx.db, delivery.webhookId);
  const isDelivered = outcome.error === null;
  // A failure at the old URL says nothing of a new one, which is tried next.
  if (!webhook || (webhook.url !== sentTo && !isDelivered)) return;

  const nowMs = context.clock.nowMs();
  const waitSeconds = isDelivered || delivery.type === "ping" ? undefined : RETRY_SECONDS[delivery.attempts];
  // Jitter keeps the retries of one outage from arriving together.
  const dueAtMs = waitSeconds ? nowMs + Math.round(waitSeconds * (1000 + Math.random() * 100)) : null;
  const status = isDelivered ? "delivered" : dueAtMs ? "pending" : "failed";
  const attempts = delivery.attempts + 1;
  await updateDelivery(tx.db, delivery, { ...outcome, status, dueAtMs, attempts, attemptedAtMs: nowMs });
  if (delivery.sequence <= webhook.lastSequence - KEPT_DELIVERED) await deleteDelivered(tx.db, delivery);

  const failingSinceMs = isDelivered ? null : (webhook.failingSinceMs ?? nowMs);
  // Both conditions are needed: an old failed ping and a brief failure now are not three days of failure.
  const hasFailedTooLong = attempts > RETRY_SECONDS.length && nowMs - (failingSinceMs ?? nowMs) >= PAUSE_AFTER_MS;
  const pausedBecause = outcome.httpStatus === GONE ? "gone" : hasFailedTooLong ? "failing" : null;
  await updateWebhook(tx.db, webhook.id, { failingSinceMs, pausedBecause: webhook.pausedBecause ?? pausedBecause });
  announceWebhook(context, tx, webhook);
}
