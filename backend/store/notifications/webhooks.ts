import { type Selectable, sql, type Updateable } from "kysely";
import type { Address } from "viem";
import type { Db, Tables } from "../schema.ts";
import { type Page, type PageRequest, readPage } from "../sql/paging.ts";
import { precompile } from "../sql/precompile.ts";

export type Webhook = Selectable<Tables["webhooks"]>;
export type Subscriber = Webhook["subscriber"];

/** Who receives an event besides the operator: these wallets, and the present owner of this station. */
export interface Audience {
  driver: Address | null;
  owner: Address | null;
  stationId: string | null;
}

/** The audience's active webhooks. While there are none, an event costs only this one index look-up. */
export const findActiveWebhooks = precompile((db, { driver, owner, stationId }: Audience) => {
  const stationOwner = sql`(select "owner" from "stations" join "admissions" using ("key") where "id" = ${stationId})`;
  return db
    .selectFrom("webhooks")
    .select(["id", "subscriber", "events"])
    .where(sql<boolean>`"subscriber" in ('operator', ${driver}, ${owner}, ${stationOwner})`)
    .where("pausedBecause", "is", null);
});

export function findWebhook(db: Db, id: string): Promise<Webhook | undefined> {
  return db.selectFrom("webhooks").selectAll().where("id", "=", id).executeTakeFirst();
}

export function listWebhooks(db: Db, subscriber: Subscriber, request: PageRequest): Promise<Page<Webhook>> {
  const query = db.selectFrom("webhooks").selectAll().where("subscriber", "=", subscriber);
  return readPage(query.orderBy("createdAtMs").orderBy("id"), request);
}

/** The webhooks with a delivery to attempt, the longest waiting first. */
export async function findDueWebhookIds(db: Db, nowMs: number, limit: number): Promise<string[]> {
  const due = db.selectFrom("webhooks").select("id").where("dueAtMs", "<=", nowMs).where("pausedBecause", "is", null);
  return (await due.orderBy("dueAtMs").limit(limit).execute()).map(({ id }) => id);
}

export async function insertWebhook(db: Db, webhook: Webhook): Promise<void> {
  await db.insertInto("webhooks").values(webhook).execute();
}

/** Also works out when its next delivery is due, so call it after every change to its deliveries. */
export async function updateWebhook(db: Db, id: string, changes: Updateable<Tables["webhooks"]> = {}): Promise<void> {
  const dueAtMs = db
    .selectFrom("webhookDeliveries")
    .select((select) => select.fn.min("dueAtMs").as("dueAtMs"))
    .where("webhookId", "=", id);
  await db
    .updateTable("webhooks")
    .set({ ...changes, dueAtMs })
    .where("id", "=", id)
    .execute();
}

export async function deleteWebhook(db: Db, id: string): Promise<void> {
  await db.deleteFrom("webhookDeliveries").where("webhookId", "=", id).execute();
  await db.deleteFrom("webhooks").where("id", "=", id).execute();
}
