import type { MeteringContext, Running } from "./types.ts";

/** A car that has only just been plugged in stands still too, while it talks to the charger. */
const SETTLING_IN_SECONDS = 120;

/** Whether the car stands still, and nobody holds it back. */
export function isOwnPause({ activity, lastEvidenceAtMs }: Running, context: MeteringContext, nowMs: number): boolean {
  const isHeldBack =
    context.heldBackSinceMs !== undefined ||
    context.pauses?.some(({ fromMs, toMs }) => fromMs <= nowMs && lastEvidenceAtMs < toMs);
  return (activity === "pausedByVehicle" || activity === "idle") && !isHeldBack;
}

/** When idle time begins to cost, if the car stays as it is. Infinite while it charges, or is held back by others. */
export function idleFeesBeginAtMs(running: Running, context: MeteringContext, nowMs: number): number {
  if (!isOwnPause(running, context, nowMs)) return Infinity;
  const { usage, lastEvidenceAtMs } = running;
  const idleSinceMs = lastEvidenceAtMs - usage.idleSeconds * 1000;
  if (usage.energyWh === 0 && usage.chargingSeconds === 0 && nowMs - idleSinceMs < SETTLING_IN_SECONDS * 1000)
    return Infinity;
  return idleSinceMs + context.tariff.idleGraceSeconds * 1000;
}
