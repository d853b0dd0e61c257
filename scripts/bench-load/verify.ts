import Database from "better-sqlite3";
import type { fleet } from "./fleet.ts";
import { TARIFF } from "./participants.ts";

type FleetRecords = ReturnType<typeof fleet.fleetRecords>;
interface Row {
  status: string;
  startedAtMs: number;
  energyWh: number;
  cost: string;
}

/** Reads the file that a killed backend left, and lists where it differs from what the chargers know. */
export function findDiscrepancies(databaseFile: string, { acknowledged, records }: FleetRecords): string[] {
  const database = new Database(databaseFile, { fileMustExist: true });
  // Starts, stops and readings all say "transaction". A status does not, nor a message that has been emptied.
  const counts = database.prepare<[], [string, number]>(
    `select "stationId", count(*) from "messages" not indexed where "raw" like '%transaction%' group by 1`,
  );
  const session = database.prepare<[string, string], Row>(
    `select * from "sessions" where "stationId" = ? and "transactionId" = ?`,
  );
  const stored = new Map(counts.raw().all());
  const faults: string[] = [];

  for (const [id, count] of acknowledged) {
    const kept = stored.get(id) ?? 0;
    if (kept !== count) faults.push(`${id}: ${count} messages were acknowledged, and ${kept} are on disk`);
  }
  for (const { stationId, transactionId, energyWh, lastAtMs, isOver } of records) {
    const row = session.get(stationId, transactionId);
    const seconds = Math.floor((lastAtMs - (row?.startedAtMs ?? 0)) / 1000);
    const cost =
      TARIFF.startFee + (TARIFF.perKwh * BigInt(energyWh)) / 1000n + (TARIFF.perMinute * BigInt(seconds)) / 60n;
    const expected = `${isOver ? "settled" : "charging"}, ${energyWh} Wh, cost ${cost}`;
    const found = row ? `${row.status}, ${row.energyWh} Wh, cost ${row.cost}` : "missing";
    if (found !== expected) faults.push(`${stationId}: its session should be ${expected}, and is ${found}`);
  }
  database.close();
  return faults;
}
