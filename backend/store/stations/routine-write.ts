import type { Job } from "../database.ts";
import { guards } from "../guards.ts";
import { hasLiveSession } from "../sessions/sessions.ts";
import type { Store } from "../store.ts";

/**
 * For what every charger brings about when it reconnects. It waits behind other work, but not at a station with a
 * session, whose readings and stops would have to wait behind it in turn.
 */
export async function writeRoutine<T>(store: Store, stationId: string, job: Job<T>): Promise<T> {
  const canWait = !(await hasLiveSession(store.db, stationId));
  return store.write(job, { guard: guards.station(stationId), canWait });
}
