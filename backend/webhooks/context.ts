import type { Logger } from "pino";
import type { Clock } from "../billing/clock.ts";
import type { Outbound } from "../outbound/client.ts";
import type { Changes } from "../runtime/changes.ts";
import type { RateLimiter } from "../runtime/rate-limiter.ts";
import type { Store, Tx } from "../store/store.ts";
import type { Webhook } from "../store/webhooks.ts";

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
