import type { Selectable } from "kysely";
import type { Db, Tables } from "../schema.ts";

export type Support = Selectable<Tables["support"]>;

export async function getSupport(db: Db, party: Support["party"]): Promise<Support> {
  const stored = await db.selectFrom("support").selectAll().where("party", "=", party).executeTakeFirst();
  return stored ?? { party, email: null, phone: null, terms: null, termsUrl: null };
}

export async function saveSupport(db: Db, support: Support): Promise<void> {
  await db
    .insertInto("support")
    .values(support)
    .onConflict((conflict) => conflict.column("party").doUpdateSet(support))
    .execute();
}
