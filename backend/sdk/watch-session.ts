import type { SessionView } from "../api/schemas/session.ts";
import type { Client } from "./client.ts";
import { followRoute } from "./follow.ts";

const FINAL: SessionView["status"][] = ["settled", "cancelled", "expired"];

/** Yields the session as it changes, and ends with the state in which the chain has closed it. */
export async function* watchSession(
  client: Client,
  sessionId: string,
  signal?: AbortSignal,
): AsyncGenerator<SessionView> {
  const params = { id: sessionId };
  for await (const session of followRoute(client, "GET /api/customer/sessions/{id}", { signal }, { params })) {
    yield session;
    if (FINAL.includes(session.status)) return;
  }
}
