import { text } from "./lenient.ts";
import type { Handler } from "./protocol.ts";

export type Task = "firmware" | "diagnostics";

/** What a charger tells us that needs no decision, in the same words for every version. */
export type Notice = { type: "progress"; task: Task; status: string };

const MAX_STATUS_LENGTH = 50;

export function progressOf(task: Task): Handler {
  return async (payload, { events, stationId }) => {
    const status = text(payload.status)?.slice(0, MAX_STATUS_LENGTH);
    if (status) await events.notified(stationId, { type: "progress", task, status });
    return {};
  };
}
