import type { SessionView } from "../api/schemas/session.ts";
import { call } from "./call.ts";
import type { Client } from "./client.ts";

/** Asks the charger to stop. The session settles once it has. */
export function stopSession(client: Client, sessionId: string): Promise<SessionView> {
  return call(client, "POST /api/customer/sessions/{id}/stop", { params: { id: sessionId } });
}
