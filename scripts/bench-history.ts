// Compares what an owner's pages cost with ten thousand stored sessions and with a million, all of them that owner's.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { sql } from "kysely";
import { NEW_CONTROL } from "../backend/domain/sessions/control.ts";
import { DAY_MS } from "../backend/domain/time/units.ts";
import { reportRevenue } from "../backend/stations/revenue-report.ts";
import type { Db } from "../backend/store/schema.ts";
import { rebuildRevenue } from "../backend/store/sessions/revenue.ts";
import { listSessions, type SessionQuery } from "../backend/store/sessions/sessions.ts";
import { openStore } from "../backend/store/store.ts";

const SIZES = [10_000, 1_000_000];
const ROUNDS = 15;
const owner = "0x1";
const NOW_MS = Date.parse("2026-01-01");
const SPAN_MS = 730 * DAY_MS;

function page(query: Partial<SessionQuery>): (db: Db) => Promise<unknown> {
  return (db) => listSessions(db, { owner, sort: "createdAt", order: "desc", limit: 20, offset: 0, ...query });
}

function chart(bucket: "day" | "month", count: number): (db: Db) => Promise<unknown> {
  return (db) => reportRevenue(db, { owner, bucket, count, lastDate: "2025-12-31", timeZone: "Asia/Kolkata" }, NOW_MS);
}

const READS = {
  "Chart of 30 days": chart("day", 30),
  "Chart of 12 months": chart("month", 12),
  "Sessions, newest first": page({}),
  "Sessions by energy": page({ sort: "energyWh" }),
  "Sessions by cost": page({ sort: "cost" }),
  "One station's by cost": page({ sort: "cost", stationId: "CP-7" }),
  "Cancelled, newest first": page({ status: "cancelled" }),
  "Cancelled by cost": page({ sort: "cost", status: "cancelled" }),
  "One week's by cost": page({ sort: "cost", from: NOW_MS - 7 * DAY_MS, to: NOW_MS }),
};

/** Two years at 100 stations. One session in 53 was cancelled. */
async function fill(db: Db, size: number): Promise<void> {
  await sql`with recursive "n"("i") as (select 1 union all select "i" + 1 from "n" where "i" < ${sql.lit(size)})
    insert into "sessions" ("id", "number", "funding", "status", "owner", "stationKey", "stationId", "connectorId",
      "tariffId", "ratedPowerW", "timeZone", "budget", "createdAtMs", "control", "usage", "energyWh", "cost",
      "holdReasons", "meterKeys", "endedAtMs")
    select "i", "i", 'prepayment', case when "i" % 53 = 0 then 'cancelled' else 'settled' end, ${owner}, "i" % 100,
      'CP-' || ("i" % 100), 1, 1, 22000, 'UTC', '0', ${sql.lit(NOW_MS)} - "i" * ${sql.lit(SPAN_MS / size)}, ${sql.lit(JSON.stringify(NEW_CONTROL))}, '{}',
      "i" * 7919 % 60013, ("i" * 7919 % 60013) || '000000000000000', '[]', '[]', ${sql.lit(NOW_MS)} from "n"`.execute(
    db,
  );
  await rebuildRevenue(db);
}

const directory = mkdtempSync(join(tmpdir(), "chargecoin-bench-"));
const stores = await Promise.all(SIZES.map((size) => openStore(join(directory, `${size}.sqlite`))));
try {
  for (const [index, store] of stores.entries()) {
    await sql`pragma cache_size = -300000`.execute(store.db);
    await store.write(({ db }) => fill(db, SIZES[index] ?? 0));
  }
  for (const [name, read] of Object.entries(READS)) {
    const bestMs = stores.map(() => Number.POSITIVE_INFINITY);
    for (let round = 0; round < ROUNDS; round++) {
      for (const [index, { db }] of stores.entries()) {
        const startMs = performance.now();
        await read(db);
        bestMs[index] = Math.min(bestMs[index] ?? 0, performance.now() - startMs);
      }
    }
    const [smallMs = 0, largeMs = 0] = bestMs;
    console.log(`${name}: ${(largeMs / smallMs).toFixed(1)}× (${smallMs.toFixed(2)} ms, ${largeMs.toFixed(2)} ms)`);
  }
} finally {
  await Promise.all(stores.map((store) => store.close()));
  rmSync(directory, { recursive: true });
}
