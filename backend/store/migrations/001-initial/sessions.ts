import { sql } from "kysely";
import type { Builder } from "../builder.ts";

export async function createSessionTables({ db, table, index, partialIndex }: Builder): Promise<void> {
  await table("sessions", ["id"], {
    id: "text",
    number: "bigint",
    key: "text?",
    funding: "text",
    status: "text",
    driver: "text?",
    owner: "text?",
    stationKey: "text",
    stationId: "text?",
    connectorId: "bigint",
    tariffId: "bigint",
    ratedPowerW: "bigint",
    timeZone: "text",
    budget: "text",
    token: "text?",
    cardId: "text?",
    vehicleId: "text?",
    vehicleName: "text?",
    accessHash: "text?",
    transactionId: "text?",
    createdAtMs: "bigint",
    authorizedAtMs: "bigint?",
    expiresAtMs: "bigint?",
    startedAtMs: "bigint?",
    endedAtMs: "bigint?",
    closedAtMs: "bigint?",
    dueAtMs: "bigint?",
    control: "text",
    usage: "text",
    energyWh: "bigint",
    powerW: "real?",
    stateOfChargePercent: "real?",
    cost: "text",
    tally: "text?",
    bill: "text?",
    holdReasons: "text",
    decision: "text?",
    evidence: "text?",
    signedRecords: "text?",
    meterKeys: "text",
    cancelReason: "text?",
    startTransactionHash: "text?",
    endTransactionHash: "text?",
  });
  await index("sessions", ["key"], true);
  await index("sessions", ["dueAtMs"]);
  await index("sessions", ["accessHash"]);
  await index("sessions", ["stationId", "endedAtMs"]);
  // A charger's id can be longer than PostgreSQL lets an index entry be.
  const byTransaction = sql`"stationId", substr("transactionId", 1, 100)`;
  await db.schema.createIndex("sessions_by_transaction").on("sessions").expression(byTransaction).execute();
  await index("sessions", ["driver", "status"]);
  await index("sessions", ["driver", "createdAtMs"]);
  await index("sessions", ["owner", "createdAtMs"]);
  await index("sessions", ["status", "createdAtMs"]);
  await index("sessions", ["createdAtMs"]);
  await partialIndex("sessions_by_vehicle", "sessions", `"vehicleId", "createdAtMs"`, `"vehicleId" is not null`);
  await index("sessions", ["stationId", "createdAtMs"]);
  for (const scope of ["owner", "stationId"]) await index("sessions", [scope, "status", "createdAtMs"]);
  // Energy and cost change with each reading, so a session is indexed by them only once it has ended.
  await partialIndex("sessions_live", "sessions", `"endedAtMs"`, `"endedAtMs" is null`);
  for (const scope of ["owner", "stationId", "driver", "all"]) {
    const within = scope === "all" ? "" : `"${scope}", `;
    // Decimal text sorts as a number does once it is sorted by length first.
    for (const [name, columns] of Object.entries({ energyWh: `"energyWh"`, cost: `length("cost"), "cost"` })) {
      const ordered = `${within}${columns}, "createdAtMs"`;
      await partialIndex(`sessions_by_${scope}_${name}`, "sessions", ordered, `"endedAtMs" is not null`);
    }
  }

  await table("revenue", ["owner", "stationKey", "spanMs", "startMs"], {
    owner: "text",
    stationKey: "text",
    spanMs: "bigint",
    startMs: "bigint",
    sessions: "bigint",
    energyWh: "bigint",
    chg: "bigint",
    nanoChg: "bigint",
    attoChg: "bigint",
  });

  await table("meterRecords", ["fingerprint"], { fingerprint: "text", sessionId: "text" });

  await table("messages", [], {
    stationId: "text",
    sessionId: "text?",
    transactionId: "text?",
    kind: "text",
    fingerprint: "text?",
    receivedAtMs: "bigint",
    message: "text",
    raw: "text",
  });
  await partialIndex("messages_by_session", "messages", `"sessionId"`, `"sessionId" is not null`);
  await partialIndex("messages_by_fingerprint", "messages", `"stationId", "fingerprint"`, `"fingerprint" is not null`);
  await partialIndex("messages_orphaned", "messages", `"id"`, `"sessionId" is null and "kind" = 'stop'`);
  const isUnclaimed = `"sessionId" is null and "transactionId" is not null`;
  await partialIndex("messages_unclaimed", "messages", `"stationId", "receivedAtMs"`, isUnclaimed);

  await table("cards", ["id"], {
    id: "text",
    token: "text",
    kind: "text",
    driver: "text",
    name: "text",
    expiresAtMs: "bigint?",
    blocked: "bigint",
    parentId: "text?",
    vehicleId: "text?",
    portType: "text?",
    createdAtMs: "bigint",
    tappedStationId: "text?",
    tappedAtMs: "bigint?",
  });
  await index("cards", ["token"], true);
  await index("cards", ["driver", "createdAtMs"]);
  await index("cards", ["parentId"]);
  await index("cards", ["vehicleId"]);
}
