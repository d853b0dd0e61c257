import type { Address } from "viem";

export interface WebhookTables {
  webhooks: {
    id: string;
    subscriber: Address | "operator";
    url: string;
    /** JSON: a list of event types. Null for all. */
    events: string | null;
    /** Not hashed, as we sign with it. */
    secret: string;
    oldSecret: string | null;
    oldSecretUntilMs: number | null;
    pausedBecause: "asked" | "gone" | "failing" | null;
    failingSinceMs: number | null;
    lastSequence: number;
    /** When its next delivery is due. */
    dueAtMs: number | null;
    createdAtMs: number;
  };
  webhookDeliveries: {
    webhookId: string;
    sequence: number;
    eventId: string;
    type: string;
    body: string;
    status: "pending" | "delivered" | "failed";
    attempts: number;
    /** Null unless it is pending. */
    dueAtMs: number | null;
    attemptedAtMs: number | null;
    httpStatus: number | null;
    error: string | null;
    createdAtMs: number;
  };
}
