import { sql } from "kysely";
import type { Builder } from "./builder.ts";

/** Never change a migration that has been released: add another. */
export async function up({ db, table, index }: Builder): Promise<void> {
  // A node of an earlier release knows no guards. Without this table it can commit nothing.
  await sql`drop table "writers"`.execute(db);
  await table("guards", ["name"], { name: "text", lastCommit: "bigint" });
  await table("sitePlanners", ["siteId"], { siteId: "text", nodeId: "text" });
  await table("webhookEvents", [], { webhookId: "text", event: "text" });
  await index("webhookEvents", ["webhookId", "id"]);
}
