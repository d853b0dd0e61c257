import { type RawBuilder, sql } from "kysely";
import type { Address, Hex } from "viem";
import type { Session } from "../../domain/sessions/session.ts";
import { DAY_MS } from "../../domain/time/units.ts";
import type { Db } from "../schema.ts";

/*
 * Sums of the settled sessions by the time of their creation, for each station and for all of an owner's. A day in any
 * zone is made of quarters of an hour, and a longer period of UTC days and the quarters at its ends. An amount is kept
 * in three parts, so that either database adds it up exactly in 64 bits.
 */

export interface RevenueTotals {
  sessions: number;
  energyWh: number;
  revenue: bigint;
}

export const QUARTER_MS = 900_000;
const SPANS_MS = [QUARTER_MS, DAY_MS];
const ALL_STATIONS = "*";
const BILLION = 10n ** 9n;
const KEY = ["owner", "stationKey", "spanMs", "startMs"] as const;
const FIGURES = ["sessions", "energyWh", "chg", "nanoChg", "attoChg"] as const;

/** Adds a session if it is settled, or takes it out again. */
export async function postRevenue(db: Db, session: Session, sign: 1 | -1): Promise<void> {
  const { status, owner, cost, createdAtMs } = session;
  if (status !== "settled" || !owner) return;
  const figures = {
    sessions: sign,
    energyWh: sign * session.usage.energyWh,
    chg: sign * Number(cost / BILLION / BILLION),
    nanoChg: sign * Number((cost / BILLION) % BILLION),
    attoChg: sign * Number(cost % BILLION),
  };
  const rows = [session.stationKey, ALL_STATIONS].flatMap((stationKey) =>
    SPANS_MS.map((spanMs) => ({
      owner,
      stationKey,
      spanMs,
      startMs: createdAtMs - (createdAtMs % spanMs),
      ...figures,
    })),
  );
  const sums = FIGURES.map((name) => [name, sql`${sql.ref(`revenue.${name}`)} + ${sql.ref(`excluded.${name}`)}`]);
  await db
    .insertInto("revenue")
    .values(rows)
    .onConflict((conflict) => conflict.columns(KEY).doUpdateSet(Object.fromEntries(sums)))
    .execute();
}

/** From `fromMs` up to `toMs`, both on a quarter of an hour. */
export async function sumRevenue(
  db: Db,
  { owner, stationKey }: { owner: Address; stationKey?: Hex },
  fromMs: number,
  toMs: number,
): Promise<RevenueTotals> {
  const firstDayMs = Math.min(toMs, Math.ceil(fromMs / DAY_MS) * DAY_MS);
  const lastDayMs = Math.max(firstDayMs, Math.floor(toMs / DAY_MS) * DAY_MS);
  const part = (spanMs: number, startMs: number, endMs: number) =>
    db
      .selectFrom("revenue")
      .select(FIGURES)
      .where("owner", "=", owner)
      .where("stationKey", "=", stationKey ?? ALL_STATIONS)
      .where("spanMs", "=", spanMs)
      .where("startMs", ">=", startMs)
      .where("startMs", "<", endMs);
  const parts = part(QUARTER_MS, fromMs, firstDayMs)
    .unionAll(part(DAY_MS, firstDayMs, lastDayMs))
    .unionAll(part(QUARTER_MS, lastDayMs, toMs));
  const sums = await db
    .selectFrom(parts.as("parts"))
    .select(FIGURES.map((name) => sql<string>`cast(coalesce(sum(${sql.ref(name)}), 0) as text)`.as(name)))
    .executeTakeFirstOrThrow();
  return {
    sessions: Number(sums.sessions),
    energyWh: Number(sums.energyWh),
    revenue: (BigInt(sums.chg) * BILLION + BigInt(sums.nanoChg)) * BILLION + BigInt(sums.attoChg),
  };
}

/** Makes the sums anew from the sessions. */
export async function rebuildRevenue(db: Db): Promise<void> {
  await db.deleteFrom("revenue").execute();
  const padded = sql`${sql.lit("0".repeat(30))} || "cost"`;
  const digits = (start: number, count: number): RawBuilder<unknown> =>
    sql`sum(cast(substr(${padded}, length("cost") + ${sql.lit(start)}, ${sql.lit(count)}) as bigint))`;
  for (const stationKey of [sql.ref("stationKey"), sql.lit(ALL_STATIONS)]) {
    for (const spanMs of SPANS_MS.map((ms) => sql.lit(ms))) {
      await sql`insert into "revenue" (${sql.join([...KEY, ...FIGURES].map(sql.ref))})
        select "owner", ${stationKey}, ${spanMs}, "createdAtMs" - "createdAtMs" % ${spanMs},
          count(*), sum("energyWh"), ${digits(1, 12)}, ${digits(13, 9)}, ${digits(22, 9)}
        from "sessions" where "status" = 'settled' and "owner" is not null group by 1, 2, 4`.execute(db);
    }
  }
}
