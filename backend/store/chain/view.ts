import type { Selectable } from "kysely";
import type { ChainEvent } from "../../contract/events.ts";
import type { Db, Tables } from "../schema.ts";
import { toEvent } from "./log.ts";

/* The tables that are made from the chain alone, as a whole: for comparing two databases, and copying between them. */

type EventRow = Selectable<Tables["events"]>;

const PAGE_ROWS = 500;
const META_NAMES = ["ledger", "paused"];

/** Each station, tariff, deposit and total, as text under a name that a person can read. */
export async function describeChainView(db: Db): Promise<Map<string, string>> {
  const { admissions, tariffs, deposits, meta } = await readStates(db);
  return new Map([
    ...admissions.map(({ key, ...rest }) => [`station ${key}`, JSON.stringify(rest)] as const),
    ...tariffs.map(({ id, tariff }) => [`tariff ${id}`, tariff] as const),
    ...deposits.map(({ driver, deposit }) => [`the deposit of ${driver}`, deposit] as const),
    ...meta.map(({ name, value }) => [name === "ledger" ? "the ledger" : "the pause", value] as const),
  ]);
}

/** The stored events up to a block, in the chain's order. */
export async function* readStoredEvents(db: Db, lastBlock: number): AsyncGenerator<ChainEvent> {
  for await (const rows of eventPages(db, lastBlock)) yield* rows.map(toEvent);
}

export async function replaceChainView(db: Db, source: Db): Promise<void> {
  const states = { ...(await readStates(source)), blocks: await source.selectFrom("blocks").selectAll().execute() };
  await db.deleteFrom("meta").where("name", "in", META_NAMES).execute();
  // A tariff that a reorganisation has removed may still be needed by a session.
  await db.deleteFrom("tariffs").where("id", "<=", states.tariffs.length).execute();
  for (const table of ["admissions", "deposits", "blocks", "events"] as const) await db.deleteFrom(table).execute();

  for (const table of ["admissions", "tariffs", "deposits", "meta", "blocks"] as const) {
    for (const row of states[table]) await db.insertInto(table).values(row).execute();
  }
  for await (const rows of eventPages(source, Number.MAX_SAFE_INTEGER))
    await db.insertInto("events").values(rows).execute();
}

async function readStates(db: Db) {
  return {
    admissions: await db.selectFrom("admissions").selectAll().execute(),
    tariffs: await db.selectFrom("tariffs").selectAll().execute(),
    deposits: await db.selectFrom("deposits").selectAll().execute(),
    meta: await db.selectFrom("meta").selectAll().where("name", "in", META_NAMES).execute(),
  };
}

async function* eventPages(db: Db, lastBlock: number): AsyncGenerator<EventRow[]> {
  const all = db
    .selectFrom("events")
    .selectAll()
    .where("blockNumber", "<=", lastBlock)
    .orderBy("blockNumber")
    .orderBy("logIndex");
  for (let after: Pick<EventRow, "blockNumber" | "logIndex"> | undefined = { blockNumber: -1, logIndex: 0 }; after; ) {
    const { blockNumber, logIndex } = after;
    const rows: EventRow[] = await all
      .where(({ eb, refTuple, tuple }) => eb(refTuple("blockNumber", "logIndex"), ">", tuple(blockNumber, logIndex)))
      .limit(PAGE_ROWS)
      .execute();
    if (rows.length > 0) yield rows;
    after = rows.at(-1);
  }
}
