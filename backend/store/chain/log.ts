import type { Selectable } from "kysely";
import { zeroHash } from "viem";
import type { ChainEvent } from "../../contract/events.ts";
import type { Db, Tables } from "../schema.ts";
import { fromJson, toJson } from "../sql/json.ts";

export type Block = Selectable<Tables["blocks"]>;

/** A reorganisation deeper than this many indexed ranges is handled by reading the chain from the start. */
const KEPT_BLOCKS = 1000;

export function toEvent({ args, subject: _, ...row }: Selectable<Tables["events"]>): ChainEvent {
  return { ...row, args: fromJson(args) } as ChainEvent;
}

/** The blocks at which indexing has paused, newest first. The first is the cursor. */
export function findIndexedBlocks(db: Db, limit = KEPT_BLOCKS): Promise<Block[]> {
  return db.selectFrom("blocks").selectAll().orderBy("number", "desc").limit(limit).execute();
}

export async function insertIndexedBlock(db: Db, block: Block): Promise<void> {
  await db.insertInto("blocks").values(block).execute();
  const oldest = db.selectFrom("blocks").select("number").orderBy("number", "desc").limit(1).offset(KEPT_BLOCKS);
  await db.deleteFrom("blocks").where("number", "<=", oldest).execute();
}

/** Clears the blocks' hashes, so that the indexer treats them as reorganised and reads them again. */
export async function invalidateBlocksFrom(db: Db, blockNumber: number): Promise<void> {
  await db.updateTable("blocks").set({ hash: zeroHash }).where("number", ">=", blockNumber).execute();
}

export async function insertEvent(db: Db, event: ChainEvent, subject: string | null): Promise<void> {
  await db
    .insertInto("events")
    .values({ ...event, subject, args: toJson(event.args) })
    .execute();
}

/** In the chain's order. */
export async function findSubjectEvents(db: Db, subject: string): Promise<ChainEvent[]> {
  const query = db.selectFrom("events").selectAll().where("subject", "=", subject);
  return (await query.orderBy("blockNumber").orderBy("logIndex").execute()).map(toEvent);
}

/** Deletes everything after this block, and returns the deleted events, newest first. */
export async function truncateChainLog(db: Db, blockNumber: number): Promise<ChainEvent[]> {
  const query = db.selectFrom("events").selectAll().where("blockNumber", ">", blockNumber);
  const lost = await query.orderBy("blockNumber", "desc").orderBy("logIndex", "desc").execute();
  await db.deleteFrom("events").where("blockNumber", ">", blockNumber).execute();
  await db.deleteFrom("blocks").where("number", ">", blockNumber).execute();
  return lost.map(toEvent);
}
