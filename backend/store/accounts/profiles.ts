import type { Selectable } from "kysely";
import type { Address } from "viem";
import type { Db, Tables } from "../schema.ts";

export type AccountProfile = Selectable<Tables["profiles"]>;

export async function getProfile(db: Db, address: Address): Promise<AccountProfile> {
  const stored = await db.selectFrom("profiles").selectAll().where("address", "=", address).executeTakeFirst();
  return stored ?? { address, name: null, timeZone: null, theme: "system" };
}

export async function changeProfile(db: Db, address: Address, changes: Partial<AccountProfile>): Promise<void> {
  const profile = { ...(await getProfile(db, address)), ...changes };
  await db
    .insertInto("profiles")
    .values(profile)
    .onConflict((conflict) => conflict.column("address").doUpdateSet(profile))
    .execute();
}
