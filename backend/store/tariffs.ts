import type { Tariff } from "../billing/tariff.ts";
import { fromJson, toJson } from "./json.ts";
import type { Db } from "./schema.ts";

/** The contract accepts no id that it has not announced, so a miss means that the index is incomplete. */
export async function getTariff(db: Db, id: number): Promise<Tariff> {
  const row = await db.selectFrom("tariffs").select("tariff").where("id", "=", id).executeTakeFirst();
  if (!row) throw new Error(`tariff ${id} is not indexed: is the deployment's start block right?`);
  return fromJson<Tariff>(row.tariff);
}

export async function insertTariff(db: Db, id: number, tariff: Tariff): Promise<void> {
  await db
    .insertInto("tariffs")
    .values({ id, tariff: toJson(tariff) })
    .execute();
}

export async function deleteTariff(db: Db, id: number): Promise<void> {
  await db.deleteFrom("tariffs").where("id", "=", id).execute();
}
