import type { SessionView } from "../api/schemas/session.ts";
import { type Client, request } from "./client.ts";

/** Asks the charger to stop. The session settles once it has. */
export function stopSession(client: Client, sessionId: string): Promise<SessionView> {
  return request(client, "POST", `/api/customer/sessions/${encodeURIComponent(sessionId)}/stop`);
}
