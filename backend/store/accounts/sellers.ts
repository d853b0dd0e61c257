import type { Selectable } from "kysely";
import type { Address } from "viem";
import { HOUR_MS } from "../../domain/time/units.ts";
import type { Db, Tables } from "../schema.ts";

export type Seller = Selectable<Tables["sellers"]>;

/** Within this time a change corrects the details before it, and so their receipts too. */
const CORRECTION_MS = HOUR_MS;

/** The details that held at a time. Before the owner first gave any, it is those first ones. */
export async function findSeller(db: Db, owner: Address, atMs = Number.MAX_SAFE_INTEGER): Promise<Seller | undefined> {
  const ofOwner = db.selectFrom("sellers").selectAll().where("owner", "=", owner).limit(1);
  const then = await ofOwner.where("sinceMs", "<=", atMs).orderBy("sinceMs", "desc").executeTakeFirst();
  return then ?? ofOwner.orderBy("sinceMs").executeTakeFirst();
}

/** Earlier details are kept, so that a new address or tax rate changes no old receipt. */
export async function saveSeller(db: Db, details: Omit<Seller, "sinceMs">, nowMs: number): Promise<void> {
  const latest = await findSeller(db, details.owner);
  const seller = { ...details, sinceMs: latest && nowMs - latest.sinceMs < CORRECTION_MS ? latest.sinceMs : nowMs };
  await db
    .insertInto("sellers")
    .values(seller)
    .onConflict((conflict) => conflict.columns(["owner", "sinceMs"]).doUpdateSet(seller))
    .execute();
}
