import type { ReceivedMessage } from "./charger-message.ts";
import { belongsToTransaction } from "./timeline.ts";
import { energyAtPowerWh, STANDBY_POWER_W } from "./tolerances.ts";
import type { Metered } from "./types.ts";

/**
 * Whether a charge has gone on drawing energy after a moment at which it should have stopped.
 * `likely` means that its charger has said nothing of it since, and last said that it was charging.
 */
export function judgeDrawing(
  { readings, activity }: Metered,
  messages: readonly ReceivedMessage[],
  sinceMs: number,
): "proven" | "likely" | "no" {
  const [before, last] = [readings.at(-2), readings.at(-1)];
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
  const later = messages.slice(messages.findLastIndex(belongsToTransaction) + 1);
  const isUnbroken = later.every(
    ({ sign = "denied", activity = "charging" }) => sign === "denied" && activity === "charging",
  );
  return isUnbroken && later.some(({ activity, receivedAtMs }) => activity === "charging" && receivedAtMs >= sinceMs);
}
