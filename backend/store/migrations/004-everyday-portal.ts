import { sql } from "kysely";
import type { Builder } from "./builder.ts";

const TEXT_COLUMNS = {
  stations: ["plugs", "archivedBy"],
  connectors: ["activityStamp"],
  admissionRequests: ["contact"],
  auditEntries: ["staffName"],
  locations: ["energyPrices"],
};

/** Never change a migration that has been released: add another. */
export async function up({ db, isPostgres, table, index, partialIndex }: Builder): Promise<void> {
  const text = isPostgres ? sql`text collate "C"` : sql`text`;
  for (const [name, columns] of Object.entries(TEXT_COLUMNS)) {
    for (const column of columns)
      await sql`alter table ${sql.id(name)} add column ${sql.id(column)} ${text}`.execute(db);
  }
  await sql`alter table "vehicles" add column "minPowerW" bigint`.execute(db);
  await sql`alter table "vehicles" add column "canResume" bigint not null default 1`.execute(db);
  await partialIndex("alerts_open", "alerts", `"stationId"`, `"clearedAtMs" is null`);

  await table("staff", ["owner", "address"], {
    owner: "text",
    address: "text",
    name: "text",
    role: "text",
    invitedAtMs: "bigint",
    acceptedAtMs: "bigint?",
  });
  await index("staff", ["address"]);
  await table("sellers", ["owner", "sinceMs"], {
    owner: "text",
    sinceMs: "bigint",
    name: "text",
    address: "text",
    taxId: "text?",
    taxPercent: "real?",
  });
  await table("formerPlaces", [], {
    stationId: "text",
    untilMs: "bigint",
    name: "text",
    address: "text?",
  });
  await index("formerPlaces", ["stationId", "untilMs"]);
  await table("support", ["party"], {
    party: "text",
    email: "text?",
    phone: "text?",
    terms: "text?",
    termsUrl: "text?",
  });
  await table("sessionComments", [], {
    sessionId: "text",
    author: "text",
    staffName: "text?",
    text: "text",
    atMs: "bigint",
  });
  await index("sessionComments", ["sessionId"]);
  await table("cardLinks", ["id"], {
    id: "text",
    driver: "text",
    stationId: "text",
    connectorId: "bigint?",
    kind: "text",
    name: "text",
    vehicleId: "text?",
    token: "text?",
    count: "bigint",
    presentedAtMs: "bigint?",
    cueAtMs: "bigint",
    expiresAtMs: "bigint",
    cardId: "text?",
    failure: "text?",
    createdAtMs: "bigint",
  });
  await index("cardLinks", ["stationId", "expiresAtMs"]);
  await index("cardLinks", ["driver"]);
  await table("pushSubscriptions", ["id"], {
    id: "text",
    recipient: "text",
    endpoint: "text",
    p256dh: "text",
    auth: "text",
    muted: "text",
    savedAtMs: "bigint",
  });
  await index("pushSubscriptions", ["recipient"]);
  await table("pushNotices", ["kind", "subjectId"], {
    kind: "text",
    subjectId: "text",
    dueAtMs: "bigint?",
    sentAtMs: "bigint?",
    attempts: "bigint",
    sentTo: "text",
    toldAtWh: "bigint?",
  });
  await index("pushNotices", ["dueAtMs"]);
}
