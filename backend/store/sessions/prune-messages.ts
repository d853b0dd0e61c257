import { getMeta, setMeta } from "../meta.ts";
import type { Db } from "../schema.ts";

const PER_STEP = 1000;

/**
 * Erases some of the messages received before then, and returns whether there are more. Of a session's start and stop
 * the fingerprint stays, so that a charger which repeats them a year later is not billed again.
 */
export async function pruneMessages(db: Db, beforeMs: number): Promise<boolean> {
  const afterId = (await getMeta(db, "prunedMessageId")) ?? 0;
  const next = db.selectFrom("messages").select(["id", "receivedAtMs"]).where("id", ">", afterId);
  const rows = await next.orderBy("id").limit(PER_STEP).execute();
  const firstYoung = rows.findIndex(({ receivedAtMs }) => receivedAtMs >= beforeMs);
  const lastId = (firstYoung < 0 ? rows : rows.slice(0, firstYoung)).at(-1)?.id;
  if (lastId === undefined) return false;

  // The last row is emptied but stays, or SQLite could give its id again.
  await db
    .deleteFrom("messages")
    .where("id", ">=", afterId)
    .where("id", "<", lastId)
    .where((where) => where.or([where("fingerprint", "is", null), where("sessionId", "is", null)]))
    .execute();
  await db
    .updateTable("messages")
    .set({ raw: "", kind: "update", transactionId: null, message: JSON.stringify({ kind: "update", samples: [] }) })
    .where("id", ">", afterId)
    .where("id", "<=", lastId)
    .execute();
  await setMeta(db, "prunedMessageId", lastId);
  return firstYoung < 0 && rows.length === PER_STEP;
}
