import type { Selectable } from "kysely";
import type { Db, Tables } from "../schema.ts";

/** A start or stop that a driver asked of a vehicle, or that a schedule made. */
export type ChargeAction = Selectable<Tables["chargeActions"]>;

const KEPT = 50;

/** Only the latest actions of each vehicle or schedule are kept. */
export async function insertAction(db: Db, action: Omit<ChargeAction, "number">): Promise<void> {
  const number = ((await findLastAction(db, action.subjectId))?.number ?? 0) + 1;
  await db
    .insertInto("chargeActions")
    .values({ ...action, number })
    .execute();
  const ofSubject = db.deleteFrom("chargeActions").where("subjectId", "=", action.subjectId);
  await ofSubject.where("number", "<=", number - KEPT).execute();
}

export function findActions(db: Db, subjectId: string, limit = KEPT): Promise<ChargeAction[]> {
  const ofSubject = db.selectFrom("chargeActions").selectAll().where("subjectId", "=", subjectId);
  return ofSubject.orderBy("number", "desc").limit(limit).execute();
}

export async function findLastAction(db: Db, subjectId: string): Promise<ChargeAction | undefined> {
  return (await findActions(db, subjectId, 1))[0];
}

export async function deleteActions(db: Db, subjectId: string): Promise<void> {
  await db.deleteFrom("chargeActions").where("subjectId", "=", subjectId).execute();
}
