import type { MeteringContext, Running } from "./types.ts";

/** A car that has only just been plugged in stands still too, while it talks to the charger. */
const SETTLING_IN_SECONDS = 120;

/** When idle time begins to cost, if the car stays as it is. Infinite while it charges, or is held back by others. */
export function idleFeesBeginAtMs(running: Running, context: MeteringContext, nowMs: number): number {
  const { activity, usage, lastEvidenceAtMs } = running;
  const isOwnPause = activity === "pausedByVehicle" || activity === "idle";
  const isHeldBack =
    context.heldBackSinceMs !== undefined ||
    context.pauses?.some(({ fromMs, toMs }) => fromMs <= nowMs && lastEvidenceAtMs < toMs);
  if (!isOwnPause || isHeldBack) return Infinity;
  const idleSinceMs = lastEvidenceAtMs - usage.idleSeconds * 1000;
  if (usage.energyWh === 0 && usage.chargingSeconds === 0 && nowMs - idleSinceMs < SETTLING_IN_SECONDS * 1000)
    return Infinity;
  return idleSinceMs + context.tariff.idleGraceSeconds * 1000;
}
