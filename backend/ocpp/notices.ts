/** `publishing` is a local controller's fetching of firmware for the chargers behind it. */
export type MaintenanceTask = "firmware" | "diagnostics" | "publishing" | "certificate";

/** A charger's notification that needs no decision, in one form for every version. */
export type Notice = { type: "progress"; task: MaintenanceTask; status: string };
