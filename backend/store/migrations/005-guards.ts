import { sql } from "kysely";
import type { Builder } from "./builder.ts";

/** Never change a migration that has been released: add another. */
export async function up({ db, isPostgres, table, index, partialIndex }: Builder): Promise<void> {
  // A node of an earlier release knows no guards. Without this table it can commit nothing.
  await sql`drop table "writers"`.execute(db);
  await table("guards", ["name"], { name: "text", lastCommit: "bigint" });
  await table("sitePlanners", ["siteId"], { siteId: "text", nodeId: "text" });
  await table("webhookEvents", [], { webhookId: "text", event: "text" });
  await index("webhookEvents", ["webhookId", "id"]);

  // A backup from PostgreSQL brought these along, and they kept the timers from those stations' sessions.
  if (!isPostgres) return void (await sql`delete from "sockets"`.execute(db));
  // With these as they were, the planner could walk all messages to find a session's, or all live sessions for a station's.
  await sql`drop index "messages_by_session", "sessions_live"`.execute(db);
  await partialIndex("messages_by_session", "messages", `"sessionId", "id"`, `"sessionId" is not null`);
  await partialIndex("sessions_live", "sessions", `"stationId"`, `"endedAtMs" is null`);
}
