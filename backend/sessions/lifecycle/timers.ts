import { errorSummary } from "../../platform/error-summary.ts";
import { type Loop, startLoop } from "../../platform/loop.ts";
import { findDueSessionIds, findSession, updateSession } from "../../store/sessions/sessions.ts";
import type { Oracle } from "../oracle.ts";
import { advance } from "./advance.ts";

const SESSIONS_PER_STEP = 200;
const RETRY_MS = 30_000;

/** Advances each session when it falls due. Due times are on disk, so a restart misses none. */
export function startTimers(oracle: Oracle, intervalMs: number): Loop {
  const { store, clock, logger } = oracle;

  function run(id: string): Promise<void> {
    return store.write(async (tx) => {
      try {
        const session = await findSession(tx.db, id);
        if (session) await tx.attempt(() => advance(oracle, tx, session));
      } catch (error) {
        // One session that cannot be judged must not keep the others waiting.
        logger.error({ sessionId: id, cause: errorSummary(error) }, "a session could not be advanced");
        await updateSession(tx.db, id, { dueAtMs: clock.nowMs() + RETRY_MS });
      }
    });
  }

  async function step(): Promise<boolean> {
    const ids = await findDueSessionIds(store.db, oracle.nodeId, clock.nowMs(), SESSIONS_PER_STEP);
    await Promise.all(ids.map(run));
    return ids.length === SESSIONS_PER_STEP;
  }

  return startLoop({ name: "the session timer", intervalMs, logger, step });
}
