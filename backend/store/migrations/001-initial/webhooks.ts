import type { Builder } from "../builder.ts";

export async function createWebhookTables({ table, index }: Builder): Promise<void> {
  await table("webhooks", ["id"], {
    id: "text",
    subscriber: "text",
    url: "text",
    events: "text?",
    secret: "text",
    oldSecret: "text?",
    oldSecretUntilMs: "bigint?",
    pausedBecause: "text?",
    failingSinceMs: "bigint?",
    lastSequence: "bigint",
    dueAtMs: "bigint?",
    createdAtMs: "bigint",
  });
  await index("webhooks", ["subscriber"]);
  await index("webhooks", ["dueAtMs"]);

  await table("webhookDeliveries", ["webhookId", "sequence"], {
    webhookId: "text",
    sequence: "bigint",
    eventId: "text",
    type: "text",
    body: "text",
    status: "text",
    attempts: "bigint",
    dueAtMs: "bigint?",
    attemptedAtMs: "bigint?",
    httpStatus: "bigint?",
    error: "text?",
    createdAtMs: "bigint",
  });
  await index("webhookDeliveries", ["webhookId", "dueAtMs", "sequence"]);
  await index("webhookDeliveries", ["createdAtMs"]);
}
