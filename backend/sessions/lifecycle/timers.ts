import type { Session } from "../../domain/sessions/session.ts";
import { errorSummary } from "../../platform/error-summary.ts";
import { type Loop, startLoop } from "../../platform/loop.ts";
import { guards } from "../../store/guards.ts";
import { findDueSessions, findDueStationIds, findSession, updateSession } from "../../store/sessions/sessions.ts";
import type { Oracle } from "../oracle.ts";
import { backlogOf } from "../unstored/backlog.ts";
import { stopDueCharges } from "../unstored/stop-directly.ts";
import { storeBacklog } from "../unstored/store-backlog.ts";
import { advance } from "./advance.ts";

const SESSIONS_PER_STEP = 200;
const RETRY_MS = 30_000;

/** Advances each session when it falls due. Due times are on disk, so a restart misses none. */
export function startTimers(oracle: Oracle, intervalMs: number): Loop {
  const { store, clock, logger, backlogs } = oracle;

  function run({ id, stationKey }: Pick<Session, "id" | "stationKey">): Promise<void> {
    return store.write(
      async (tx) => {
        try {
          const session = await findSession(tx.db, id);
          if (session) await tx.attempt(() => advance(oracle, tx, session));
        } catch (error) {
          // One session that cannot be judged must not keep the others waiting.
          logger.error({ sessionId: id, cause: errorSummary(error) }, "a session could not be advanced");
          await updateSession(tx.db, id, { dueAtMs: clock.nowMs() + RETRY_MS });
        }
      },
      { guard: guards.stationWithKey(stationKey) },
    );
  }

  async function step(): Promise<boolean> {
    oracle.tallies.dropUnused();
    await Promise.all([...backlogs.keys()].map((stationId) => storeBacklog(oracle, stationId)));
    try {
      const due = await findDueSessions(store, oracle.nodeId, clock.nowMs(), SESSIONS_PER_STEP);
      await Promise.all(due.map(run));
      return due.length === SESSIONS_PER_STEP;
    } catch (error) {
      // All of them, since those that fill a step stay due for as long as nothing can be written.
      for (const stationId of await findDueStationIds(store.db, oracle.nodeId, clock.nowMs()))
        backlogOf(backlogs, stationId);
      throw error;
    } finally {
      for (const [stationId, backlog] of backlogs) await stopDueCharges(oracle, stationId, backlog);
    }
  }

  return startLoop({ name: "the session timer", intervalMs, logger, step });
}
