import type { Selectable, Updateable } from "kysely";
import type { Db, Tables } from "../schema.ts";

export type PushNotice = Selectable<Tables["pushNotices"]>;
export type NoticeKey = Pick<PushNotice, "kind" | "subjectId">;

export function findNotice(db: Db, { kind, subjectId }: NoticeKey): Promise<PushNotice | undefined> {
  return db
    .selectFrom("pushNotices")
    .selectAll()
    .where((row) => row.and({ kind, subjectId }))
    .executeTakeFirst();
}

/** One that still waits gets the new time. */
export async function upsertNotice(db: Db, key: NoticeKey, dueAtMs: number): Promise<void> {
  const fresh = { dueAtMs, attempts: 0, sentTo: "[]" };
  await db
    .insertInto("pushNotices")
    .values({ ...key, ...fresh })
    .onConflict((conflict) => conflict.columns(["kind", "subjectId"]).doUpdateSet(fresh))
    .execute();
}

export function findDueNotices(db: Db, nowMs: number, limit: number): Promise<PushNotice[]> {
  return db
    .selectFrom("pushNotices")
    .selectAll()
    .where("dueAtMs", "<=", nowMs)
    .orderBy("dueAtMs")
    .limit(limit)
    .execute();
}

/** This and the next leave a notice alone that has been queued anew since it was read. */
export async function updateNotice(
  db: Db,
  notice: PushNotice,
  changes: Updateable<Tables["pushNotices"]>,
): Promise<void> {
  const { kind, subjectId, dueAtMs } = notice;
  await db
    .updateTable("pushNotices")
    .set(changes)
    .where((row) => row.and({ kind, subjectId, dueAtMs }))
    .execute();
}

export async function deleteNotice(db: Db, { kind, subjectId, dueAtMs }: PushNotice): Promise<void> {
  await db
    .deleteFrom("pushNotices")
    .where((row) => row.and({ kind, subjectId, dueAtMs }))
    .execute();
}

export async function deleteNoticesSentBefore(db: Db, beforeMs: number): Promise<void> {
  await db.deleteFrom("pushNotices").where("dueAtMs", "is", null).where("sentAtMs", "<", beforeMs).execute();
}
