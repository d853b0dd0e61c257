import { sql } from "kysely";
import type { Builder } from "./builder.ts";

const TEXT_COLUMNS = {
  stations: ["refusedLogin", "settingHistory", "pendingFingerprints"],
  connectors: ["closure", "forcedStop"],
  sessions: ["reference", "needs"],
  passes: ["reference", "profile"],
};

/** Never change a migration that has been released: add another. */
export async function up({ db, isPostgres, table, index }: Builder): Promise<void> {
  const text = isPostgres ? sql`text collate "C"` : sql`text`;
  for (const [name, columns] of Object.entries(TEXT_COLUMNS)) {
    for (const column of columns)
      await sql`alter table ${sql.id(name)} add column ${sql.id(column)} ${text}`.execute(db);
  }
  for (const column of ["holdsBoot", "isPending"])
    await sql`alter table "stations" add column ${sql.id(column)} bigint not null default 0`.execute(db);

  await table("alerts", [], {
    stationId: "text",
    connectorId: "bigint",
    source: "text",
    subject: "text",
    code: "text",
    summary: "text",
    detail: "text?",
    count: "bigint",
    raisedAtMs: "bigint",
    lastReportedAtMs: "bigint",
    clearedAtMs: "bigint?",
  });
  await index("alerts", ["stationId", "clearedAtMs"]);
}
