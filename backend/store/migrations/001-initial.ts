import { type CreateTableBuilder, type Kysely, sql } from "kysely";

type Column = "text" | "bigint" | "text?" | "bigint?" | "real?";

/** Never change a migration that has been released: add another. */
export async function up(db: Kysely<unknown>): Promise<void> {
  async function table(name: string, key: string[], columns: Record<string, Column>): Promise<void> {
    let builder: CreateTableBuilder<string, string> = db.schema.createTable(name);
    for (const [column, type] of Object.entries(columns)) {
      const sqlType = type.startsWith("text") ? "text" : type.startsWith("real") ? "real" : "bigint";
      builder = builder.addColumn(column, sqlType, (it) => (type.endsWith("?") ? it : it.notNull()));
    }
    if (key.length > 0) await builder.addPrimaryKeyConstraint(`${name}_key`, key).execute();
    else await builder.addColumn("id", "integer", (it) => it.primaryKey()).execute();
  }
  async function index(name: string, columns: string[], unique = false): Promise<void> {
    const builder = db.schema
      .createIndex(`${name}_by_${columns.join("_")}`)
      .on(name)
      .columns(columns);
    await (unique ? builder.unique() : builder).execute();
  }

  await table("meta", ["name"], { name: "text", value: "text" });

  await table("stations", ["id"], {
    id: "text",
    key: "text",
    name: "text",
    timeZone: "text",
    loginName: "text?",
    passwordHash: "text?",
    securityProfile: "bigint",
    certificateFingerprint: "text?",
    assumeOcpp16: "bigint",
    meterKeys: "text",
    ocppVersion: "text?",
    boot: "text?",
    cutOffBlind: "bigint?",
    setUpBy: "text?",
    createdAtMs: "bigint",
  });
  await index("stations", ["key"], true);
  await table("admissionRequests", ["id"], {
    id: "text",
    owner: "text",
    stationId: "text",
    stationKey: "text",
    name: "text",
    ratedPowerW: "bigint",
    timeZone: "text",
    tariff: "text",
    status: "text",
    reason: "text?",
    createdAtMs: "bigint",
    decidedAtMs: "bigint?",
  });
  await index("admissionRequests", ["stationKey", "owner"], true);
  await index("admissionRequests", ["owner", "createdAtMs"]);
  await index("admissionRequests", ["status", "createdAtMs"]);
  await table("connectors", ["stationId", "connectorId"], {
    stationId: "text",
    connectorId: "bigint",
    status: "text",
    changedAtMs: "bigint",
  });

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
    bill: "text?",
    holdReasons: "text",
    decision: "text?",
    evidence: "text?",
    signedRecords: "text?",
    meterKeys: "text",
    cancelReason: "text?",
    startTransaction: "text?",
    endTransaction: "text?",
  });
  await index("sessions", ["key"], true);
  await index("sessions", ["dueAtMs"]);
  await index("sessions", ["stationId", "endedAtMs"]);
  await index("sessions", ["stationId", "transactionId"]);
  await index("sessions", ["driver", "status"]);
  await index("sessions", ["driver", "createdAtMs"]);
  await index("sessions", ["owner", "createdAtMs"]);
  await index("sessions", ["status", "createdAtMs"]);
  await index("sessions", ["createdAtMs"]);
  await index("sessions", ["stationId", "createdAtMs"]);
  for (const scope of ["owner", "stationId"]) {
    await index("sessions", [scope, "status", "createdAtMs"]);
    await index("sessions", [scope, "energyWh", "createdAtMs"]);
    // Decimal text sorts as a number does once it is sorted by length first.
    const byCost = sql`${sql.ref(scope)}, length("cost"), "cost", "createdAtMs"`;
    await db.schema.createIndex(`sessions_by_${scope}_cost`).on("sessions").expression(byCost).execute();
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
  await index("messages", ["sessionId", "kind"]);
  await index("messages", ["stationId", "fingerprint"]);

  await table("outbox", ["id"], {
    id: "text",
    kind: "text",
    args: "text",
    sessionId: "text?",
    account: "text?",
    status: "text",
    urgentAtMs: "bigint",
    createdAtMs: "bigint",
    reverts: "bigint",
    batchId: "text?",
    transactionHash: "text?",
    error: "text?",
  });
  await index("outbox", ["status", "urgentAtMs"]);
  await index("outbox", ["batchId"]);
  await index("outbox", ["sessionId"]);
  await index("outbox", ["account", "kind", "createdAtMs"]);
  await table("transactions", ["hash"], {
    hash: "text",
    batchId: "text",
    sender: "text",
    nonce: "bigint",
    kind: "text",
    raw: "text",
    signedAtMs: "bigint",
    status: "text",
    blockNumber: "bigint?",
  });
  await index("transactions", ["status", "nonce"]);
  await index("transactions", ["blockNumber"]);
  await index("transactions", ["batchId"]);

  await table("blocks", ["number"], { number: "bigint", hash: "text" });
  await table("events", ["blockNumber", "logIndex"], {
    blockNumber: "bigint",
    logIndex: "bigint",
    blockTimeMs: "bigint",
    transactionHash: "text",
    name: "text",
    subject: "text?",
    args: "text",
  });
  await index("events", ["subject"]);
  await table("admissions", ["key"], {
    key: "text",
    owner: "text",
    ratedPowerW: "bigint",
    tariffId: "bigint",
    active: "bigint",
    suspended: "bigint",
  });
  await index("admissions", ["owner"]);
  await table("tariffs", ["id"], { id: "bigint", tariff: "text" });
  await index("tariffs", ["tariff"]);
  await table("deposits", ["driver"], { driver: "text", deposit: "text" });

  await table("cards", ["id"], {
    id: "text",
    token: "text",
    kind: "text",
    driver: "text",
    name: "text",
    expiresAtMs: "bigint?",
    blocked: "bigint",
    parentId: "text?",
    createdAtMs: "bigint",
    tappedStationId: "text?",
    tappedAtMs: "bigint?",
  });
  await index("cards", ["token"], true);
  await index("cards", ["driver", "createdAtMs"]);
  await index("cards", ["parentId"]);

  await table("profiles", ["address"], { address: "text", name: "text?", timeZone: "text?", theme: "text" });
  await table("challenges", ["nonce"], { nonce: "text", expiresAtMs: "bigint" });
  await table("logins", ["tokenHash"], { tokenHash: "text", address: "text", expiresAtMs: "bigint" });
}
