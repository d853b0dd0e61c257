import { sql } from "kysely";
import type { Db } from "../../backend/store/schema.ts";
import { isTransaction } from "../../backend/store/sessions/sessions.ts";
import { openStore } from "../../backend/store/store.ts";
import type { fleet } from "./fleet.ts";
import { TARIFF } from "./participants.ts";

type FleetRecords = ReturnType<typeof fleet.fleetRecords>;

/** One dialect stamps an event a little after its samples. */
const MAX_STAMP_LAG_MS = 37;

/** Reads the database that killed nodes left, and lists where it differs from what the chargers know. */
export async function findDiscrepancies(
  databaseUrl: string,
  { acknowledged, records }: FleetRecords,
): Promise<string[]> {
  const { db, close } = await openStore(databaseUrl, { readOnly: true });
  const faults = await findLostMessages(db, acknowledged);
  for (const record of records) faults.push(...(await findWrongBill(db, record)));
  await close();
  return faults;
}

async function findLostMessages(db: Db, acknowledged: FleetRecords["acknowledged"]): Promise<string[]> {
  // Starts, stops and readings all say "meter". A status does not, nor a message that has been emptied.
  const { rows } = await sql<{ id: string; count: number }>`
    select "stationId" || '' as "id", count(*) as "count" from "messages" where "raw" like '%meter%' group by 1`.execute(
    db,
  );
  const stored = new Map(rows.map(({ id, count }) => [id, count]));
  return [...acknowledged].flatMap(([id, count]) => {
    const kept = stored.get(id) ?? 0;
    return kept === count ? [] : `${id}: ${count} messages were acknowledged, and ${kept} are on disk`;
  });
}

async function findWrongBill(db: Db, record: FleetRecords["records"][number]): Promise<string[]> {
  const { stationId, transactionId, energyWh, lastAtMs, silentMs, isOver } = record;
  const row = await db
    .selectFrom("sessions")
    .select(["status", "startedAtMs", "energyWh", "cost"])
    .where(isTransaction(stationId, transactionId))
    .executeTakeFirst();
  const costUntil = (atMs: number): bigint => {
    const seconds = BigInt(Math.floor((atMs - (row?.startedAtMs ?? 0)) / 1000));
    return TARIFF.startFee + (TARIFF.perKwh * BigInt(energyWh)) / 1000n + (TARIFF.perMinute * seconds) / 60n;
  };
  const [least, most] = [costUntil(lastAtMs - silentMs), costUntil(lastAtMs + (isOver ? 0 : MAX_STAMP_LAG_MS))];
  const status = isOver ? "settled" : "charging";
  if (row?.status === status && row.energyWh === energyWh && BigInt(row.cost) >= least && BigInt(row.cost) <= most)
    return [];
  const found = row ? `${row.status}, ${row.energyWh} Wh, cost ${row.cost}` : "missing";
  return [
    `${stationId}: its session should be ${status}, ${energyWh} Wh, cost ${costUntil(lastAtMs)}, and is ${found}`,
  ];
}
