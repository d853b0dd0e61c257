import { getMeta, setMeta } from "../../store/meta.ts";
import { findLastReceivedAtMs } from "../../store/sessions/messages.ts";
import { findAllLiveSessions, updateSession } from "../../store/sessions/sessions.ts";
import type { Store } from "../../store/store.ts";

/** Call it as a server starts. If its database has just been restored, it marks what that may have lost. */
export async function noteRestore(store: Store, nowMs: number): Promise<void> {
  if ((await getMeta(store.db, "restoredAtMs")) !== null) return;
  await store.write(async ({ db }) => {
    await setMeta(db, "restoredAtMs", nowMs);
    // The backup was made no earlier than this.
    const lastHeardAtMs = (await findLastReceivedAtMs(db)) ?? 0;
    for (const { id, control } of await findAllLiveSessions(db)) {
      const forgotten = { fromMs: control.forgotten?.fromMs ?? lastHeardAtMs, toMs: nowMs };
      await updateSession(db, id, { control: { ...control, forgotten } });
    }
  });
}
