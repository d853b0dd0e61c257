import type { Db } from "../schema.ts";

export async function insertWebhookEvent(db: Db, webhookId: string, event: string): Promise<void> {
  await db.insertInto("webhookEvents").values({ webhookId, event }).execute();
}

/** The webhooks of the events that have waited longest. */
export async function findAwaitingWebhookIds(db: Db, limit: number): Promise<string[]> {
  const oldest = await db.selectFrom("webhookEvents").select("webhookId").orderBy("id").limit(limit).execute();
  return [...new Set(oldest.map(({ webhookId }) => webhookId))];
}

/** Removes and returns the oldest. It keeps no cursor, so a row that commits late is not passed over. */
export async function takeWebhookEvents(db: Db, webhookId: string, limit: number): Promise<string[]> {
  const oldest = db.selectFrom("webhookEvents").select("id").where("webhookId", "=", webhookId).orderBy("id");
  const taken = db.deleteFrom("webhookEvents").where("id", "in", oldest.limit(limit));
  return (await taken.returning(["id", "event"]).execute()).sort((a, b) => a.id - b.id).map(({ event }) => event);
}
