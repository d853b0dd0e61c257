import type { Selectable } from "kysely";
import type { Db, Tables } from "../schema.ts";

export type PushSubscription = Selectable<Tables["pushSubscriptions"]>;

/** The newest first. */
export function findSubscriptions(db: Db, recipients: string[]): Promise<PushSubscription[]> {
  if (recipients.length === 0) return Promise.resolve([]);
  const matching = db.selectFrom("pushSubscriptions").selectAll().where("recipient", "in", recipients);
  return matching.orderBy("savedAtMs", "desc").orderBy("id").execute();
}

export async function saveSubscription(db: Db, subscription: PushSubscription): Promise<void> {
  await db
    .insertInto("pushSubscriptions")
    .values(subscription)
    .onConflict((conflict) => conflict.column("id").doUpdateSet(subscription))
    .execute();
}

export async function deleteSubscription(db: Db, id: string): Promise<void> {
  await db.deleteFrom("pushSubscriptions").where("id", "=", id).execute();
}

/** Those of single sessions. A wallet's stay until its browser has gone. */
export async function deleteSessionSubscriptionsBefore(db: Db, savedBeforeMs: number): Promise<void> {
  const ofSessions = db.deleteFrom("pushSubscriptions").where("recipient", "not like", "0x%");
  await ofSessions.where("savedAtMs", "<", savedBeforeMs).execute();
}

export async function deleteWalletSubscriptions(db: Db, endpoint: string): Promise<void> {
  await db.deleteFrom("pushSubscriptions").where("endpoint", "=", endpoint).where("recipient", "like", "0x%").execute();
}
