import type { Builder } from "../builder.ts";

export async function createStationTables({ table, index, partialIndex }: Builder): Promise<void> {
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
    pendingPasswordHashes: "text?",
    hidesPrice: "bigint?",
    shownTariffId: "bigint?",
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
    vehicleId: "text?",
  });
  await partialIndex("connectors_by_vehicle", "connectors", `"vehicleId"`, `"vehicleId" is not null`);

  await table("passes", ["stationId", "token"], {
    stationId: "text",
    token: "text",
    owner: "text",
    kind: "text",
    blocked: "bigint",
    expiresAtMs: "bigint?",
  });

  await table("configurationChanges", ["stationId", "key"], {
    stationId: "text",
    key: "text",
    value: "text?",
    blinds: "bigint",
    needsRestart: "bigint",
  });

  await table("bulkRuns", ["id"], {
    id: "text",
    command: "text",
    input: "text",
    shownInput: "text",
    requestedBy: "text?",
    byOperator: "bigint",
    nodeId: "text",
    createdAtMs: "bigint",
    completedAtMs: "bigint?",
  });
  await index("bulkRuns", ["requestedBy", "createdAtMs"]);

  await table("bulkItems", ["runId", "position"], {
    runId: "text",
    position: "bigint",
    stationId: "text",
    status: "text",
    nodeId: "text?",
    dueAtMs: "bigint",
    waits: "bigint",
    code: "text?",
    message: "text?",
    result: "text?",
    executedAtMs: "bigint?",
  });
  await index("bulkItems", ["status", "nodeId", "position"]);
  await index("bulkItems", ["runId", "status", "position"]);

  await table("chargingProfiles", ["stationId", "id"], {
    stationId: "text",
    id: "bigint",
    sessionId: "text?",
    profile: "text",
    plan: "text?",
    setAtMs: "bigint",
  });

  await table("supplies", ["stationId"], { stationId: "text", phases: "bigint", voltageV: "bigint" });

  await table("stationProgress", ["stationId", "task"], {
    stationId: "text",
    task: "text",
    status: "text",
    changedAtMs: "bigint",
  });

  await table("messageLog", [], {
    stationId: "text",
    atMs: "bigint",
    direction: "text",
    kind: "text",
    action: "text?",
    isRoutine: "bigint",
    text: "text",
    bytes: "bigint",
    skippedBefore: "bigint",
  });
  await index("messageLog", ["stationId", "id"]);

  await table("sentCertificates", ["stationId", "fingerprint"], {
    stationId: "text",
    fingerprint: "text",
    pem: "text",
    sentAtMs: "bigint",
  });
}
