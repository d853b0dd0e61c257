import type { Tariff } from "../../domain/pricing/tariff.ts";
import type { Db } from "../schema.ts";
import { fromJson, toJson } from "../sql/json.ts";

/** The contract accepts no id that it has not announced, so a miss means that the index is incomplete. */
export async function getTariff(db: Db, id: number): Promise<Tariff> {
  const row = await db.selectFrom("tariffs").select("tariff").where("id", "=", id).executeTakeFirst();
  if (!row) throw new Error(`tariff ${id} is not indexed: is the deployment's start block right?`);
  return readTariff(row.tariff);
}

const MAX_PARSED = 10_000;
const parsed = new Map<string, Tariff>();

/** Every reading needs its tariff, and parsing one costs more than fetching it. */
export function readTariff(text: string): Tariff {
  let tariff = parsed.get(text);
  if (!tariff) {
    if (parsed.size >= MAX_PARSED) parsed.clear();
    tariff = Object.freeze(fromJson<Tariff>(text));
    parsed.set(text, tariff);
  }
  return tariff;
}

/** Equal tariffs have equal text. */
export function tariffText(tariff: Tariff): string {
  return toJson(Object.fromEntries(Object.entries(tariff).sort(([a], [b]) => (a < b ? -1 : 1))));
}

/** The first tariff on the chain that equals this one. */
export async function findTariffId(db: Db, tariff: Tariff): Promise<number | null> {
  const equal = db.selectFrom("tariffs").select("id").where("tariff", "=", tariffText(tariff));
  return (await equal.orderBy("id").limit(1).executeTakeFirst())?.id ?? null;
}

/** One that a reorganisation has removed stays, for the sessions that ran on it, until its id is given again. */
export async function saveTariff(db: Db, id: number, value: Tariff): Promise<void> {
  const tariff = tariffText(value);
  await db
    .insertInto("tariffs")
    .values({ id, tariff })
    .onConflict((conflict) => conflict.column("id").doUpdateSet({ tariff }))
    .execute();
}
