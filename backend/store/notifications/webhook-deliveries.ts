import { type Selectable, sql, type Updateable } from "kysely";
import type { Db, Tables } from "../schema.ts";
import { type Page, type PageRequest, readPage } from "../sql/paging.ts";

export type Delivery = Selectable<Tables["webhookDeliveries"]>;
export type DeliveryKey = Pick<Delivery, "webhookId" | "sequence">;

const PRUNED_PER_STEP = 1000;

function selectOf(db: Db, webhookId: string) {
  return db.selectFrom("webhookDeliveries").selectAll().where("webhookId", "=", webhookId);
}

export async function insertDelivery(db: Db, delivery: Delivery): Promise<void> {
  await db.insertInto("webhookDeliveries").values(delivery).execute();
}

export function findDelivery(db: Db, { webhookId, sequence }: DeliveryKey): Promise<Delivery | undefined> {
  return selectOf(db, webhookId).where("sequence", "=", sequence).executeTakeFirst();
}

export function findDueDeliveries(db: Db, webhookId: string, nowMs: number, limit: number): Promise<Delivery[]> {
  const due = selectOf(db, webhookId).where("dueAtMs", "<=", nowMs);
  return due.orderBy("dueAtMs").orderBy("sequence").limit(limit).execute();
}

/** Newest first. */
export function listDeliveries(
  db: Db,
  webhookId: string,
  request: PageRequest & { status?: Delivery["status"] },
): Promise<Page<Delivery>> {
  const all = selectOf(db, webhookId).orderBy("sequence", "desc");
  return readPage(request.status ? all.where("status", "=", request.status) : all, request);
}

export async function updateDelivery(
  db: Db,
  { webhookId, sequence }: DeliveryKey,
  changes: Updateable<Tables["webhookDeliveries"]>,
): Promise<void> {
  const update = db.updateTable("webhookDeliveries").set(changes);
  await update.where("webhookId", "=", webhookId).where("sequence", "=", sequence).execute();
}

/** Forgets a delivery that has succeeded, and keeps any other. */
export async function deleteDelivered(db: Db, { webhookId, sequence }: DeliveryKey): Promise<void> {
  const delivered = db.deleteFrom("webhookDeliveries").where("status", "=", "delivered");
  await delivered.where("webhookId", "=", webhookId).where("sequence", "=", sequence).execute();
}

/** Erases some of the deliveries that were queued before then, and returns whether there may be more. */
export async function pruneDeliveries(db: Db, beforeMs: number): Promise<boolean> {
  const old = db.selectFrom("webhookDeliveries").select(["webhookId", "sequence"]).where("createdAtMs", "<", beforeMs);
  const deleted = await db
    .deleteFrom("webhookDeliveries")
    .where(sql<boolean>`("webhookId", "sequence") in ${old.limit(PRUNED_PER_STEP)}`)
    .returning("sequence")
    .execute();
  return deleted.length === PRUNED_PER_STEP;
}
