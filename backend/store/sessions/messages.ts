import { type Insertable, sql } from "kysely";
import type { ReceivedMessage } from "../../domain/metering/charger-message.ts";
import type { Db, Tables } from "../schema.ts";
import { type Page, type PageRequest, readPage } from "../sql/paging.ts";
import { precompile } from "../sql/precompile.ts";

export interface Orphan {
  id: number;
  stationId: string;
  message: ReceivedMessage;
}

export type MessageRow = Insertable<Tables["messages"]>;

type NewMessage = Pick<MessageRow, "stationId" | "sessionId" | "fingerprint" | "raw"> & {
  message: ReceivedMessage;
};

function toMessage(row: { message: string; receivedAtMs: number }): ReceivedMessage {
  const message: ReceivedMessage = JSON.parse(row.message);
  message.receivedAtMs = row.receivedAtMs;
  return message;
}

export const insertMessageRow = precompile((db, row: MessageRow) => {
  const { stationId, sessionId, transactionId, kind, fingerprint, receivedAtMs, message, raw } = row;
  return db
    .insertInto("messages")
    .values({ stationId, sessionId, transactionId, kind, fingerprint, receivedAtMs, message, raw });
});

export function toMessageRow(received: NewMessage): MessageRow {
  const { stationId, sessionId = null, fingerprint = null, raw } = received;
  const { receivedAtMs, ...said } = received.message;
  const { kind, transactionId = null } = said;
  const message = JSON.stringify(said);
  return { stationId, sessionId, transactionId, kind, fingerprint, receivedAtMs, message, raw };
}

export async function insertMessage(db: Db, received: NewMessage): Promise<void> {
  await insertMessageRow(db, toMessageRow(received));
}

function selectMessages(db: Db, sessionId: string) {
  return (
    db
      .selectFrom("messages")
      .select(["id", "message", "receivedAtMs"])
      .where("sessionId", "=", sessionId)
      // Unlike a comparison, this need not load the frame.
      .where(sql`octet_length("raw")`, ">", sql.lit(0))
  );
}

/** In order of receipt, less those that the retention period has emptied. */
export async function findMessages(db: Db, sessionId: string): Promise<ReceivedMessage[]> {
  return (await selectMessages(db, sessionId).orderBy("id").execute()).map(toMessage);
}

/** The first and the last `count` of them. */
export async function findOuterMessages(db: Db, sessionId: string, count: number): Promise<ReceivedMessage[]> {
  const first = await selectMessages(db, sessionId).orderBy("id").limit(count).execute();
  if (first.length < count) return first.map(toMessage);
  const later = selectMessages(db, sessionId).where("id", ">", first.at(-1)?.id ?? 0);
  const last = await later.orderBy("id", "desc").limit(count).execute();
  return [...first, ...last.reverse()].map(toMessage);
}

/** The session of the latest start or stop with this content: null if it had none, undefined if it is new. */
export async function findRepeated(db: Db, stationId: string, fingerprint: string): Promise<string | null | undefined> {
  const row = await db
    .selectFrom("messages")
    .select("sessionId")
    .where("stationId", "=", stationId)
    .where("fingerprint", "=", fingerprint)
    // As an expression, the order cannot draw the planner to the index of all ids.
    .orderBy(sql`"id" + 0`, "desc")
    .limit(1)
    .executeTakeFirst();
  return row?.sessionId;
}

export async function moveMessages(db: Db, fromSessionId: string, sessionId: string): Promise<void> {
  await db.updateTable("messages").set({ sessionId }).where("sessionId", "=", fromSessionId).execute();
}

/** Gives a session the messages of its transaction that came before the one that identified it. */
export async function adoptMessages(
  db: Db,
  session: { id: string; stationId: string; transactionId: string; createdAtMs: number },
): Promise<void> {
  await db
    .updateTable("messages")
    .set({ sessionId: session.id })
    .where("sessionId", "is", null)
    .where("stationId", "=", session.stationId)
    .where("transactionId", "=", session.transactionId)
    .where("receivedAtMs", ">=", session.createdAtMs)
    .execute();
}

/** Stops that belong to no session, newest first, each once. */
export async function listOrphans(db: Db, request: PageRequest): Promise<Page<Orphan>> {
  const earlier = db
    .selectFrom("messages as earlier")
    .select("earlier.id")
    .where("earlier.stationId", "=", sql.ref<string>("messages.stationId"))
    .where("earlier.fingerprint", "=", sql.ref<string>("messages.fingerprint"))
    .where("earlier.sessionId", "is", null)
    .where("earlier.id", "<", sql.ref<number>("messages.id"));
  const query = db
    .selectFrom("messages")
    .selectAll()
    .where("sessionId", "is", null)
    .where("kind", "=", sql.lit("stop" as const))
    .where(({ not, exists }) => not(exists(earlier)))
    .orderBy("id", "desc");
  const { items, hasMore } = await readPage(query, request);
  return { items: items.map((row) => ({ id: row.id, stationId: row.stationId, message: toMessage(row) })), hasMore };
}

/** When the message that was stored last was received, from any station. */
export async function findLastReceivedAtMs(db: Db): Promise<number | undefined> {
  const newest = db.selectFrom("messages").select("receivedAtMs").orderBy("id", "desc").limit(1);
  return (await newest.executeTakeFirst())?.receivedAtMs;
}
