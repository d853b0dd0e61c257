import type { Logger } from "pino";
import type { Clock } from "../../domain/time/clock.ts";
import type { Outbound } from "../../platform/outbound/client.ts";
import type { RateLimiter } from "../../platform/rate-limiter.ts";
import type { Changes } from "../../store/changes.ts";
import type { Webhook } from "../../store/notifications/webhooks.ts";
import type { Store, Tx } from "../../store/store.ts";

export interface WebhooksContext {
  store: Store;
  clock: Clock;
  logger: Logger;
  changes: Changes;
  outbound: Outbound;
  rateLimiter: RateLimiter;
  /** A delivery has fallen due. */
  wakeWebhooks(): void;
}

export function announceWebhook({ changes }: WebhooksContext, tx: Tx, { id, subscriber }: Webhook): void {
  tx.afterCommit(() => changes.publish({ type: "webhook", id, audience: [subscriber] }));
}
