import type { Logger } from "pino";
import type { Clock } from "../domain/time/clock.ts";
import { DAY_MS } from "../domain/time/units.ts";
import { type Loop, startLoop } from "../platform/loop.ts";
import { pruneMessages } from "../store/sessions/prune-messages.ts";
import type { Store } from "../store/store.ts";

/** Twice the longest lifetime of a session, so that none is judged with messages missing. */
export const MIN_RETENTION_DAYS = 14;
export const DEFAULT_RETENTION_DAYS = 90;

const INTERVAL_MS = 600_000;

/** Erases chargers' messages once they are old, a little at a time. A receipt needs none of them. */
export function startRetention(context: { store: Store; clock: Clock; logger: Logger }, retentionDays: number): Loop {
  const { store, clock, logger } = context;
  const step = (): Promise<boolean> =>
    store.write(({ db }) => pruneMessages(db, clock.nowMs() - retentionDays * DAY_MS), { canWait: true });
  return startLoop({ name: "the retention job", intervalMs: INTERVAL_MS, logger, step });
}
