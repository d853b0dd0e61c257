import type { SessionView } from "../api/schemas/session.ts";
import type { Client } from "./client.ts";
import { follow } from "./follow.ts";

const FINAL: SessionView["status"][] = ["settled", "cancelled", "expired"];

/** Yields the session as it changes, and ends with the state in which the chain has closed it. */
export async function* watchSession(
  client: Client,
  sessionId: string,
  signal?: AbortSignal,
): AsyncGenerator<SessionView> {
  const path = `/api/customer/sessions/${encodeURIComponent(sessionId)}`;
  for await (const session of follow<SessionView>(client, path, { signal })) {
    yield session;
    if (FINAL.includes(session.status)) return;
  }
}
