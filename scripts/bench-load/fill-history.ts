import { type RawBuilder, sql } from "kysely";
import { NEW_CONTROL } from "../../backend/domain/sessions/control.ts";
import { DAY_MS } from "../../backend/domain/time/units.ts";
import type { Db } from "../../backend/store/schema.ts";
import { rebuildRevenue } from "../../backend/store/sessions/revenue.ts";

const SPAN_MS = 730 * DAY_MS;
const TABLES = ["sessions", "messages", "outbox"];

/**
 * Stores old sessions until there are `total`, spread over two years and over the stations and drivers that have a
 * session now. Each has what outlives the retention period: its row, its start's and stop's fingerprints and its report.
 */
export async function fillHistory(db: Db, total: number, nowMs: number): Promise<void> {
  const counted = await db
    .selectFrom("sessions")
    .select(db.fn.countAll<number>().as("count"))
    .executeTakeFirstOrThrow();
  if (counted.count >= total) return;
  await sql`create temp table "models" as select "stationKey", "stationId", "owner", "driver", "tariffId"
    from "sessions" where "driver" is not null group by "stationId"`.execute(db);

  // Building an index anew is many times faster than adding a million random keys to it.
  const { rows: indexes } = await sql<{ name: string; sql: string }>`select "name", "sql" from "sqlite_schema"
    where "type" = 'index' and "sql" is not null and "tbl_name" in (${sql.join(TABLES)})`.execute(db);
  for (const { name } of indexes) await db.schema.dropIndex(name).execute();
  for (const statement of inserts(counted.count, total, nowMs)) await statement.execute(db);
  for (const index of indexes) await sql.raw(index.sql).execute(db);

  await sql`drop table "models"`.execute(db);
  await rebuildRevenue(db);
}

function inserts(stored: number, total: number, nowMs: number): RawBuilder<unknown>[] {
  const hex = (bytes: number): RawBuilder<string> => sql`lower(hex(randomblob(${sql.lit(bytes)})))`;
  // Ids rise with time, as the server's do.
  const numbers = sql`with recursive "n"("i") as
      (select ${sql.lit(stored + 1)} union all select "i" + 1 from "n" where "i" < ${sql.lit(total)}),
    "old" as (select "i", "models".*, "i" * 7919 % 60013 as "wh",
      printf('%08x-0000-7000-8000-%012x', "i", "i") as "id",
      ${sql.lit(nowMs - DAY_MS)} - (${sql.lit(total)} - "i") * ${sql.lit(Math.floor(SPAN_MS / (total - stored)))} as "atMs"
      from "n" cross join "models" on "models"."rowid" = 1 + "i" % (select count(*) from "models"))`;
  const message = JSON.stringify({ kind: "update", samples: [] });

  return [
    sql`${numbers} insert into "sessions" ("id", "number", "key", "funding", "status", "driver", "owner", "stationKey",
        "stationId", "connectorId", "tariffId", "ratedPowerW", "timeZone", "budget", "transactionId", "createdAtMs",
        "endedAtMs", "closedAtMs", "control", "usage", "energyWh", "cost", "holdReasons", "meterKeys", "endTransactionHash")
      select "id", "i", '0x' || ${hex(32)}, 'prepayment', case when "i" % 53 = 0 then 'cancelled' else 'settled' end,
        "driver", "owner", "stationKey", "stationId", 1, "tariffId", 22000, 'UTC', '100000000000000000000', "i", "atMs",
        "atMs" + 3600000, "atMs" + 3600000, ${sql.lit(JSON.stringify(NEW_CONTROL))},
        json_object('energyWh', "wh", 'offPeakWh', 0, 'chargingSeconds', 3600, 'idleSeconds', 0), "wh",
        ("wh" + 1) || '000000000000000', '[]', '[]', '0x' || ${hex(32)} from "old"`,
    sql`${numbers} insert into "messages" ("stationId", "sessionId", "kind", "fingerprint", "receivedAtMs", "message", "raw")
      select "stationId", "id", 'update', ${hex(16)}, "atMs", ${message}, ''
      from "old" cross join (select 'start' union all select 'stop')`,
    sql`${numbers} insert into "outbox" ("id", "kind", "args", "sessionId", "status", "urgentAtMs", "createdAtMs", "reverts", "batchId")
      select "id", 'stop', '{}', "id", 'done', "atMs", "atMs", 0, "id" from "old"`,
  ];
}
