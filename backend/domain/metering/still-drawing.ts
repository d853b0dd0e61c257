import type { ReceivedMessage } from "./charger-message.ts";
import { belongsToTransaction } from "./timeline.ts";
import { energyAtPowerWh, STANDBY_POWER_W } from "./tolerances.ts";
import type { Metered, Reading } from "./types.ts";

/* Readings that are close together show nothing: some chargers send each twice, or read their meter once a minute. */
const SHORT_SPAN_MS = 45_000;
const LONG_SPAN_MS = 75_000;

/**
 * Whether a charge has gone on drawing energy after a moment at which it should have stopped.
 * `likely` means that its charger has said nothing of it since, and last said that it was charging.
 */
export function judgeDrawing(
  { readings, activity }: Metered,
  messages: readonly ReceivedMessage[],
  sinceMs: number,
): "proven" | "likely" | "no" {
  const last = readings.at(-1);
  const olderBy = (spanMs: number): Reading | undefined =>
    readings.findLast(({ atMs }) => atMs <= (last?.atMs ?? 0) - spanMs);
  const longBefore = olderBy(LONG_SPAN_MS);
  const before = longBefore && longBefore.atMs >= sinceMs ? longBefore : olderBy(SHORT_SPAN_MS);
  if (before && last && last.atMs > sinceMs) {
    const hasRisen = last.energyWh - before.energyWh > energyAtPowerWh(STANDBY_POWER_W, last.atMs - before.atMs);
    // The first reading after that moment also holds energy from before it.
    return hasRisen && (before.atMs >= sinceMs || activity === "charging") ? "proven" : "no";
  }
  if (saysCharging(messages, sinceMs)) return "proven";
  return activity === "charging" ? "likely" : "no";
}

/** A connector's status is about this vehicle only if nothing since its transaction last spoke lets it be another's. */
function saysCharging(messages: readonly ReceivedMessage[], sinceMs: number): boolean {
  const later = sinceLastWord(messages);
  const isUnbroken = later.every(
    ({ sign = "denied", activity = "charging" }) => sign === "denied" && activity === "charging",
  );
  return isUnbroken && later.some(({ activity, receivedAtMs }) => activity === "charging" && receivedAtMs >= sinceMs);
}

/** Whether the charger has restarted, and has said nothing of the transaction since. */
export function isSilentSinceRestart(messages: readonly ReceivedMessage[]): boolean {
  return sinceLastWord(messages).some(({ sign }) => sign === "restarted");
}

function sinceLastWord(messages: readonly ReceivedMessage[]): ReceivedMessage[] {
  return messages.slice(messages.findLastIndex(belongsToTransaction) + 1);
}
