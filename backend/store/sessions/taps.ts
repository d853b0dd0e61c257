import type { Tap } from "../../domain/sessions/card.ts";
import type { Db } from "../schema.ts";

export async function insertTap(db: Db, tap: Tap): Promise<void> {
  await db
    .insertInto("taps")
    .values(tap)
    .onConflict((conflict) => conflict.columns(["cardId", "stationId", "atMs"]).doUpdateSet(tap))
    .execute();
}

/** The newest first. */
export function findTaps(db: Db, cardId: string, stationId: string): Promise<Tap[]> {
  const taps = db.selectFrom("taps").selectAll().where("cardId", "=", cardId).where("stationId", "=", stationId);
  return taps.orderBy("atMs", "desc").execute();
}

/** Deletes a card's taps up to a time, at one station or at all. */
export async function deleteTaps(db: Db, cardId: string, untilMs: number, stationId?: string): Promise<void> {
  const taps = db.deleteFrom("taps").where("cardId", "=", cardId).where("atMs", "<=", untilMs);
  await (stationId === undefined ? taps : taps.where("stationId", "=", stationId)).execute();
}
