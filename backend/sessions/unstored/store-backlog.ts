import { belongsToTransaction } from "../../domain/metering/timeline.ts";
import { guards } from "../../store/guards.ts";
import { findSession } from "../../store/sessions/sessions.ts";
import { isHeldElsewhere } from "../../store/stations/sockets.ts";
import { changeSession } from "../lifecycle/save.ts";
import { noteRefusals, noteRestart } from "../messages/breaks.ts";
import { receiveMessage } from "../messages/receive.ts";
import type { Oracle } from "../oracle.ts";
import { type Backlog, withKeptStop } from "./backlog.ts";

/** Writes as much of a station's backlog as the database takes. Never throws: the rest waits for the next try. */
export async function storeBacklog(oracle: Oracle, stationId: string): Promise<void> {
  const backlog = oracle.backlogs.get(stationId);
  if (!backlog) return;
  backlog.storing ??= store(oracle, stationId, backlog)
    .catch(() => undefined)
    .finally(() => {
      backlog.storing = undefined;
    });
  await backlog.storing;
}

async function store(oracle: Oracle, stationId: string, { stops, writes, kept }: Backlog): Promise<void> {
  // Stops go first: a message may settle its session, and who stopped it, and when, is part of the bill.
  for (const [id, stop] of stops) {
    await oracle.store.write(
      async (tx) => {
        const session = await findSession(tx.db, id);
        if (session?.endedAtMs !== null) return;
        const control = withKeptStop(session.control, stop);
        await changeSession(oracle, tx, session, { control, dueAtMs: oracle.clock.nowMs() });
      },
      { guard: guards.station(stationId) },
    );
    stops.delete(id);
  }
  for (const [name, write] of writes) {
    await write();
    if (writes.get(name) === write) writes.delete(name);
  }

  // A charger that has moved may have told another node of later charges, to which an old status does not belong.
  const hasMoved = kept.length > 0 && (await isHeldElsewhere(oracle.store.db, oracle.nodeId, stationId));
  // Statuses may be missing both before the kept messages and after them.
  const hasGaps = kept.length > 0 && !hasMoved;
  if (hasGaps) await noteRefusals(oracle, stationId);
  for (let next = kept[0]; next; next = kept[0]) {
    if (next.kind === "boot") {
      if (!hasMoved) await noteRestart(oracle, stationId, next.silence);
    } else if (!hasMoved || belongsToTransaction(next.message)) {
      await receiveMessage(oracle, stationId, next.message, next.raw);
    }
    if (kept[0] === next) kept.shift();
  }
  if (hasGaps) await noteRefusals(oracle, stationId);
  if (stops.size + writes.size + kept.length === 0) oracle.backlogs.delete(stationId);
}
