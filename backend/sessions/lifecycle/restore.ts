import { CLOCK_TOLERANCE_MS } from "../../domain/metering/tolerances.ts";
import { DAY_MS } from "../../domain/time/units.ts";
import { getMeta, setMeta } from "../../store/meta.ts";
import { findLastReceivedAtMs } from "../../store/sessions/messages.ts";
import { findAllLiveSessions, updateSession } from "../../store/sessions/sessions.ts";
import type { Store } from "../../store/store.ts";

/** A transaction that a restore has lost has shown itself, or ended, within this time. */
export const FORGOTTEN_FOR_MS = DAY_MS;

/** Its driver may have called it off since, and another car may stand there now. */
export const LOST_ORDER = "The server was restored from a backup before the charge was seen to begin.";

/** Call it as a server starts. If its database has just been restored, it marks what that may have lost. */
export async function noteRestore(store: Store, nowMs: number): Promise<void> {
  if ((await getMeta(store.db, "restoredAtMs")) !== null) return;
  await store.write(async ({ db }) => {
    await setMeta(db, "restoredAtMs", nowMs);
    // The backup was made no earlier than this.
    const lastHeardAtMs = (await findLastReceivedAtMs(db)) ?? 0;
    for (const { id, control, status, transactionId, cancelReason, createdAtMs } of await findAllLiveSessions(db)) {
      const forgotten = { fromMs: control.forgotten?.fromMs ?? lastHeardAtMs, toMs: nowMs };
      const isWaiting = ["authorizing", "starting"].includes(status) && transactionId === null;
      const hasLostTime = nowMs > Math.max(lastHeardAtMs, createdAtMs) + CLOCK_TOLERANCE_MS;
      await updateSession(db, id, {
        control: { ...control, forgotten },
        ...(isWaiting && hasLostTime && { cancelReason: cancelReason ?? LOST_ORDER, dueAtMs: nowMs }),
      });
    }
  });
}
