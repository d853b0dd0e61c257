import type { SessionEventType } from "../../domain/sessions/event-types.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { MINUTE_MS } from "../../domain/time/units.ts";
import { findListeners, queueNotice, watchSession } from "../../notifications/push/queue.ts";
import type { StationEvent } from "../../stations/events.ts";
import type { Db } from "../../store/schema.ts";
import { writeRoutine } from "../../store/stations/routine-write.ts";
import { findStation } from "../../store/stations/stations.ts";
import type { Store, Tx } from "../../store/store.ts";

/* Which events may be worth a notification. `messages.ts` decides once the notice is due. */

/** Most drops of a charger's line are over sooner, and so is a restart of the server. */
const OFFLINE_AFTER_MS = 5 * MINUTE_MS;

export async function queueForSession(db: Db, type: SessionEventType, session: Session, nowMs: number): Promise<void> {
  const { id: subjectId, driver, owner } = session;
  const itsDriver = { recipients: [driver, subjectId] };
  if (type === "session.held") await queueNotice(db, { kind: "sessionHeld", subjectId }, { owner }, nowMs);
  if (driver === null) return;
  if (type === "session.started") await watchSession(db, subjectId, itsDriver, nowMs);
  if (type === "session.ended" || type === "session.cancelled")
    await queueNotice(db, { kind: "chargeEnded", subjectId }, itsDriver, nowMs);
}

export async function queueForStation(store: Store, event: StationEvent, nowMs: number, tx?: Tx): Promise<void> {
  const isFault = event.type === "connector.changed" && event.data.status === "faulted";
  if (!isFault && event.type !== "station.disconnected") return;
  const { db } = tx ?? store;
  const key = { kind: isFault ? "chargerFaulted" : "chargerOffline", subjectId: event.data.stationId } as const;
  const audience = { owner: (await findStation(db, key.subjectId))?.owner };
  const queue = (within: Tx): Promise<void> =>
    queueNotice(within.db, key, audience, isFault ? nowMs : nowMs + OFFLINE_AFTER_MS);
  if (tx) return queue(tx);
  // A socket that goes is worth a commit only if someone listens.
  if ((await findListeners(db, key, audience)).length > 0) await writeRoutine(store, key.subjectId, queue);
}
