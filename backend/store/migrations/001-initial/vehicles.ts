import type { Builder } from "../builder.ts";

export async function createVehicleTables({ table, index, partialIndex }: Builder): Promise<void> {
  await table("vehicles", ["id"], {
    id: "text",
    driver: "text",
    name: "text",
    model: "text?",
    plate: "text?",
    notes: "text?",
    batteryWh: "bigint?",
    maxAcPowerW: "bigint?",
    maxDcPowerW: "bigint?",
    smartCharging: "text",
    reported: "text?",
    endpoint: "text?",
    createdAtMs: "bigint",
  });
  await index("vehicles", ["driver", "name"]);

  await table("locations", ["id"], {
    id: "text",
    owner: "text",
    name: "text",
    address: "text?",
    latitude: "real?",
    longitude: "real?",
    timeZone: "text",
    powerLimitW: "bigint?",
    createdAtMs: "bigint",
  });
  await index("locations", ["owner", "name"]);

  await table("locationStations", ["stationId"], { stationId: "text", locationId: "text" });
  await index("locationStations", ["locationId"]);

  await table("schedules", ["id"], {
    id: "text",
    driver: "text",
    kind: "text",
    vehicleId: "text?",
    locationId: "text?",
    targetPercent: "real?",
    arrivalPercent: "real?",
    stationId: "text?",
    connectorId: "bigint?",
    spendingLimit: "text?",
    timeZone: "text",
    start: "text",
    end: "text",
    rule: "text?",
    enabled: "bigint",
    dueAtMs: "bigint?",
    firedAtMs: "bigint?",
    endsAtMs: "bigint?",
    createdAtMs: "bigint",
  });
  for (const column of ["driver", "vehicleId", "locationId", "stationId", "dueAtMs"])
    await index("schedules", [column]);

  await table("plans", ["sessionId"], { sessionId: "text", plan: "text" });
  await partialIndex(
    "sessions_live_vehicles",
    "sessions",
    `"endedAtMs", "stationId"`,
    `"vehicleId" is not null and "endedAtMs" is null`,
  );
  await partialIndex("profiles_planned", "chargingProfiles", `"stationId"`, `"plan" is not null`);

  await table("chargeActions", ["subjectId", "number"], {
    id: "text",
    subjectId: "text",
    number: "bigint",
    kind: "text",
    sessionId: "text?",
    failureCode: "text?",
    failureDetail: "text?",
    createdAtMs: "bigint",
  });
}
