import type { Selectable } from "kysely";
import type { Address, Hex } from "viem";
import type { Db, Tables } from "../schema.ts";

/** A station as the contract has it. */
export type Admission = Selectable<Tables["admissions"]>;

export function findAdmission(db: Db, key: Hex): Promise<Admission | undefined> {
  return db.selectFrom("admissions").selectAll().where("key", "=", key).executeTakeFirst();
}

export async function replaceAdmission(db: Db, key: Hex, admission: Admission | undefined): Promise<void> {
  await db.deleteFrom("admissions").where("key", "=", key).execute();
  if (admission) await db.insertInto("admissions").values(admission).execute();
}

export async function ownsStation(db: Db, owner: Address): Promise<boolean> {
  return Boolean(
    await db.selectFrom("admissions").select("key").where("owner", "=", owner).limit(1).executeTakeFirst(),
  );
}
