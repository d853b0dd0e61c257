import type { Address } from "viem";
import { type Deposit, NO_DEPOSIT } from "../../domain/pricing/deposit.ts";
import type { Db } from "../schema.ts";
import { fromJson, toJson } from "../sql/json.ts";

export async function getDeposit(db: Db, driver: Address): Promise<Deposit> {
  const row = await db.selectFrom("deposits").select("deposit").where("driver", "=", driver).executeTakeFirst();
  return row ? fromJson<Deposit>(row.deposit) : NO_DEPOSIT;
}

export async function saveDeposit(db: Db, driver: Address, state: Deposit): Promise<void> {
  const deposit = toJson(state);
  await db
    .insertInto("deposits")
    .values({ driver, deposit })
    .onConflict((conflict) => conflict.column("driver").doUpdateSet({ deposit }))
    .execute();
}
