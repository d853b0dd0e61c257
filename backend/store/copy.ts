import { type Kysely, sql } from "kysely";
import type { DatabaseKind } from "./database.ts";
import type { Store } from "./store.ts";

type Row = Record<string, unknown>;
type AnyDb = Kysely<Record<string, Row>>;

/** With the widest table, well under either database's limit on the values of one statement. */
const PAGE_ROWS = 500;
/** A copy has other nodes. On SQLite nothing would free a charger that it shows as another node's, or time its sessions. */
const OF_RUNNING_NODES = ["guards", "sockets", "sitePlanners"];

/** Copies every table, as of one moment, into an empty database of the same schema version. All or nothing. */
export async function copyStore(source: Store, target: Store): Promise<void> {
  const reading = (source.db as unknown as AnyDb).transaction();
  await (source.kind === "postgres" ? reading.setIsolationLevel("repeatable read") : reading).execute((from) =>
    target.write(async (tx) => {
      const to = tx.db as unknown as AnyDb;
      if ((await schemaVersion(from)) !== (await schemaVersion(to)))
        throw new Error("the database is of another release of ChargeCoin: use that release");
      for (const table of await dataTables(from)) {
        if (await to.selectFrom(table).selectAll().limit(1).executeTakeFirst())
          throw new Error(`the database is not empty: it has ${table}`);
        for await (const rows of pages(from, source.kind, table)) await to.insertInto(table).values(rows).execute();
        if (target.kind === "postgres") await advanceIdSequence(to, table);
      }
    }),
  );
}

async function schemaVersion(db: AnyDb): Promise<number> {
  return (await db.selectFrom("kysely_migration").selectAll().execute()).length;
}

async function dataTables(db: AnyDb): Promise<string[]> {
  const tables = (await db.introspection.getTables()).filter(
    ({ isView, name }) => !isView && !OF_RUNNING_NODES.includes(name),
  );
  return tables.map(({ name }) => name);
}

async function* pages(db: AnyDb, kind: DatabaseKind, table: string): AsyncGenerator<Row[]> {
  if (kind === "postgres") {
    await sql`declare page cursor for select * from ${sql.table(table)}`.execute(db);
    const next = async (): Promise<Row[]> => (await sql<Row>`fetch ${sql.lit(PAGE_ROWS)} from page`.execute(db)).rows;
    for (let rows = await next(); rows.length > 0; rows = await next()) yield rows;
    await sql`close page`.execute(db);
    return;
  }
  const rows: Row[] = [];
  for await (const row of db.selectFrom(table).selectAll().stream()) {
    if (rows.push(row) === PAGE_ROWS) yield rows.splice(0);
  }
  if (rows.length > 0) yield rows;
}

/** PostgreSQL would otherwise give the copied ids again. */
async function advanceIdSequence(db: AnyDb, table: string): Promise<void> {
  const identities = sql`select 1 from pg_attribute where attrelid = quote_ident(${table})::regclass and attidentity <> ''`;
  if ((await identities.execute(db)).rows.length === 0) return;
  await sql`select setval(pg_get_serial_sequence(quote_ident(${table}), 'id'), max(id)) from ${sql.table(table)}`.execute(
    db,
  );
}
