export type MaintenanceTask = "firmware" | "diagnostics";

/** What a charger tells us that needs no decision, in the same words for every version. */
export type Notice = { type: "progress"; task: MaintenanceTask; status: string };
