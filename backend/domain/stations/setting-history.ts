import { DAY_MS, MINUTE_MS } from "../time/units.ts";

/** What became of the settings that we send after a boot. */
export interface SettingHistory {
  firmwareVersion: string | null;
  sinceMs: number;
  /** Each `Name=value` that the charger has refused. */
  rejected: string[];
  /** The names of the settings after which it keeps restarting. */
  harmful: string[];
  /** The names that were written last, and when. */
  written: string[];
  writtenAtMs: number;
  /** How many times running it has restarted just after a write. */
  restarts: number;
}

/** After this, each setting gets another try. */
const REMEMBERED_MS = 7 * DAY_MS;
const RESTART_WITHIN_MS = MINUTE_MS;
/** One restart may be chance. */
const RESTARTS_TO_GIVE_UP = 2;

/**
 * The history with which a boot begins. New firmware may take what the old did not.
 * @param connectedAtMs When the charger's present connection began.
 */
export function historyAtBoot(
  before: SettingHistory | undefined,
  firmwareVersion: string | null,
  connectedAtMs: number,
): SettingHistory {
  if (!before || before.firmwareVersion !== firmwareVersion || connectedAtMs - before.sinceMs > REMEMBERED_MS)
    return {
      firmwareVersion,
      sinceMs: connectedAtMs,
      rejected: [],
      harmful: [],
      written: [],
      writtenAtMs: 0,
      restarts: 0,
    };

  const afterMs = connectedAtMs - before.writtenAtMs;
  // It was only asked for a boot message, on the same connection.
  if (afterMs <= 0) return before;
  const restarts = before.written.length > 0 && afterMs <= RESTART_WITHIN_MS ? before.restarts + 1 : 0;
  if (restarts < RESTARTS_TO_GIVE_UP) return { ...before, written: [], restarts };
  // Which of them did it cannot be known. Those that it accepted it has by now.
  return { ...before, harmful: [...new Set([...before.harmful, ...before.written])], written: [], restarts: 0 };
}

export function historyAfterWrites(
  before: SettingHistory,
  { written, rejected }: Pick<SettingHistory, "written" | "rejected">,
  nowMs: number,
): SettingHistory {
  if (written.length === 0) return before;
  return { ...before, written, writtenAtMs: nowMs, rejected: [...new Set([...before.rejected, ...rejected])] };
}
