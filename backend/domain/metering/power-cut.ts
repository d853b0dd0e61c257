import { fromMillionths } from "./decimal.ts";
import type { Run } from "./runs.ts";
import { belongsToTransaction, type TimedMessage, type Timeline } from "./timeline.ts";

/** The power may have lasted until the next sample was due. */
const UNSEEN_MS = 60_000;

/**
 * When a session that has a stop ended. A charger that lost its power may stamp the stop only when the power returns,
 * so that session lasts as long after its last sign of life as its last energy needed.
 */
export function stoppedAtMs(stop: TimedMessage, timeline: Timeline, runs: readonly Run[], ratedPowerW: number): number {
  if (stop.message.stopReason?.toLowerCase() !== "powerloss") return stop.atMs;
  // A charger that has come back reports its connectors as paused, faulted or idle.
  const signs = timeline.messages.filter(
    ({ message }) =>
      message.kind !== "stop" &&
      (belongsToTransaction(message) || message.activity === "charging" || message.activity === "pausedByVehicle"),
  );
  const run: readonly Run[number][] = runs.at(-1) ?? [];
  const [last, before] = run.filter(({ role }) => role !== "closing").toReversed();
  const aliveAtMs = signs.reduce((latestMs, { atMs }) => Math.max(latestMs, atMs), timeline.startedAtMs);
  // A charge whose register never rose may not have lasted at all.
  const isUnmoved = runs.length > 0 && runs.every((each) => (each.at(-1) ?? each[0]).microWh <= each[0].microWh);
  if (isUnmoved) return Math.min(stop.atMs, aliveAtMs);
  if (!last) return Math.min(stop.atMs, aliveAtMs + UNSEEN_MS);

  const seenW = before ? (fromMillionths(last.microWh - before.microWh) * 3_600_000) / (last.atMs - before.atMs) : 0;
  const unreadWh = fromMillionths((run.at(-1) ?? last).microWh - last.microWh);
  const neededMs = (unreadWh * 3_600_000) / (seenW > 0 ? Math.min(seenW, ratedPowerW) : ratedPowerW);
  return Math.min(stop.atMs, Math.max(aliveAtMs + UNSEEN_MS, last.atMs + Math.round(neededMs)));
}
