import type { Db } from "../schema.ts";

export async function findSitePlanner(db: Db, siteId: string): Promise<string | undefined> {
  return (await db.selectFrom("sitePlanners").select("nodeId").where("siteId", "=", siteId).executeTakeFirst())?.nodeId;
}

export async function saveSitePlanner(db: Db, siteId: string, nodeId: string): Promise<void> {
  await db
    .insertInto("sitePlanners")
    .values({ siteId, nodeId })
    .onConflict((conflict) => conflict.column("siteId").doUpdateSet({ nodeId }))
    .execute();
}
