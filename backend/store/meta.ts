import { type RawBuilder, sql } from "kysely";
import type { Address } from "viem";
import type { Ledger } from "../contract/ledger.ts";
import type { Deployment } from "../contract/typed-data.ts";
import type { Db } from "./schema.ts";
import { fromJson, toJson } from "./sql/json.ts";

/** Whether the oracle can pay for gas, as the relayer last checked. */
export interface GasStatus {
  /** `exhausted`: what is left is needed to settle the sessions that are open. `notOracle`: the key was replaced. */
  state: "ok" | "low" | "exhausted" | "overCeiling" | "notOracle";
  balanceWei: bigint;
  feePerGasWei: bigint;
  /** Real time. The relayer renews it regularly while it can reach the chain. */
  checkedAtMs: number;
}

/** The single values that are stored by name. */
interface Meta {
  /** When a health check last wrote. */
  checkedAtMs: number;
  /** An idle indexer has seen no new event up to this block. */
  checkedBlock: number;
  /** The key that the contract last named as its oracle when a server started. */
  confirmedOracle: Address;
  deployment: Deployment;
  gas: GasStatus;
  lastNonceTurn: number;
  lastSessionNumber: number;
  ledger: Ledger;
  paused: boolean;
  /** The last message that the retention period has been applied to. */
  prunedMessageId: number;
  /** Browsers subscribe with the public key, and take no message that another has signed. */
  pushKeys: { publicKey: string; privateKey: string };
  /** When a server first started on a restored backup, and null until one has. What happened just before is lost. */
  restoredAtMs: number | null;
  /** The currency of the prices on chargers' displays, if not CHG. */
  shownCurrency: string;
}

export async function getMeta<Name extends keyof Meta>(db: Db, name: Name): Promise<Meta[Name] | undefined> {
  const row = await db.selectFrom("meta").select("value").where("name", "=", name).executeTakeFirst();
  return row && fromJson<Meta[Name]>(row.value);
}

export async function setMeta<Name extends keyof Meta>(db: Db, name: Name, item: Meta[Name]): Promise<void> {
  const value = toJson(item);
  await db
    .insertInto("meta")
    .values({ name, value })
    .onConflict((conflict) => conflict.column("name").doUpdateSet({ value }))
    .execute();
}

/**
 * Moves a counter on in one statement, and gives its new value.
 * @param next Makes the new value from the present one.
 */
export async function raiseCounter(
  db: Db,
  name: "lastNonceTurn" | "lastSessionNumber",
  first: number,
  next: (last: RawBuilder<number>) => RawBuilder<number>,
): Promise<number> {
  const value = sql<string>`cast(${next(sql`cast("meta"."value" as bigint)`)} as text)`;
  const row = await db
    .insertInto("meta")
    .values({ name, value: toJson(first) })
    .onConflict((conflict) => conflict.column("name").doUpdateSet({ value }))
    .returning("value")
    .executeTakeFirstOrThrow();
  return Number(row.value);
}
