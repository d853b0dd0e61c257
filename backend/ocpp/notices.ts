export type MaintenanceTask = "firmware" | "diagnostics";

/** A charger's notification that needs no decision, in one form for every version. */
export type Notice = { type: "progress"; task: MaintenanceTask; status: string };
