import type { Address } from "viem";
import type { CardLink } from "../../domain/sessions/card-link.ts";
import type { Db } from "../schema.ts";

export function findCardLink(db: Db, id: string): Promise<CardLink | undefined> {
  return db.selectFrom("cardLinks").selectAll().where("id", "=", id).executeTakeFirst();
}

/** A station has one at most. */
export function findOpenCardLink(db: Db, stationId: string, nowMs: number): Promise<CardLink | undefined> {
  return db
    .selectFrom("cardLinks")
    .selectAll()
    .where("stationId", "=", stationId)
    .where("expiresAtMs", ">", nowMs)
    .where("cardId", "is", null)
    .where("failure", "is", null)
    .executeTakeFirst();
}

export function findDriverCardLinks(db: Db, driver: Address): Promise<CardLink[]> {
  return db.selectFrom("cardLinks").selectAll().where("driver", "=", driver).execute();
}

export async function saveCardLink(db: Db, link: CardLink): Promise<void> {
  await db
    .insertInto("cardLinks")
    .values(link)
    .onConflict((conflict) => conflict.column("id").doUpdateSet(link))
    .execute();
}

export async function deleteCardLinksBefore(db: Db, createdBeforeMs: number): Promise<void> {
  await db.deleteFrom("cardLinks").where("createdAtMs", "<", createdBeforeMs).execute();
}
