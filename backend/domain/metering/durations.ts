import type { Activity } from "./charger-message.ts";
import type { TimedMessage } from "./timeline.ts";
import { energyAtPowerWh, REGISTER_ROUNDING_WH } from "./tolerances.ts";
import type { Pause, Reading } from "./types.ts";

export interface Durations {
  chargingSeconds: number;
  idleSeconds: number;
  /** The activity at the end. */
  activity: Activity;
  /** What the charger last said that it was doing. */
  stated: Activity;
  chargingMs: number;
  idleMs: number;
}

interface Span {
  fromMs: number;
  toMs: number;
  activity: Activity;
}

/** More than this during a pause means that the charger's status is out of date. */
const STANDBY_POWER_W = 500;

/** Divides a session's time by what the charger said it was doing, unless the register shows otherwise. */
export function splitTime(
  messages: readonly TimedMessage[],
  readings: readonly Reading[],
  session: { fromMs: number; toMs: number; ratedPowerW: number; pauses?: readonly Pause[] },
): Durations {
  const spans = statedSpans(messages, session.fromMs, session.toMs).flatMap((span) =>
    cutBy(session.pauses ?? [], span),
  );
  let chargingMs = 0;
  let idleMs = 0;
  let energyBegan = false;
  const stated = spans.at(-1)?.activity ?? "charging";
  let activity = stated;
  let firstSpan = 0;

  const ends = [...readings, { atMs: session.toMs, energyWh: readings.at(-1)?.energyWh ?? 0 }];
  let from = { atMs: session.fromMs, energyWh: 0 };
  for (const to of ends) {
    const step = { chargingMs: 0, idleMs: 0 };
    while ((spans[firstSpan]?.toMs ?? Number.POSITIVE_INFINITY) <= from.atMs) firstSpan++;
    for (let index = firstSpan, span = spans[index]; span && span.fromMs < to.atMs; span = spans[++index]) {
      const overlapMs = Math.max(0, Math.min(span.toMs, to.atMs) - Math.max(span.fromMs, from.atMs));
      if (span.activity === "charging") {
        step.chargingMs += overlapMs;
        energyBegan ||= overlapMs > 0 && (readings.length < 2 || to.energyWh > 0);
      } else if (span.activity === "pausedByVehicle" || (span.activity === "idle" && energyBegan)) {
        step.idleMs += overlapMs;
      }
    }

    const stepMs = Math.max(0, to.atMs - from.atMs);
    const statusIsStale = isStatusStale(to.energyWh - from.energyWh, stepMs, step.chargingMs, session.ratedPowerW);
    chargingMs += statusIsStale ? stepMs : step.chargingMs;
    idleMs += statusIsStale ? 0 : step.idleMs;
    energyBegan ||= to.energyWh > 0;
    const lastSpan = spans.at(-1);
    if (lastSpan && stepMs > 0 && to !== ends.at(-1) && lastSpan.fromMs < to.atMs) {
      activity = statusIsStale ? "charging" : lastSpan.activity;
    }
    from = { atMs: Math.max(from.atMs, to.atMs), energyWh: to.energyWh };
  }
  const seconds = { chargingSeconds: Math.floor(chargingMs / 1000), idleSeconds: Math.floor(idleMs / 1000) };
  return { ...seconds, activity, stated, chargingMs, idleMs };
}

/** Whether the register rose more in a step than its stated time of charging explains. */
export function isStatusStale(riseWh: number, stepMs: number, chargingMs: number, ratedPowerW: number): boolean {
  const explainedWh = energyAtPowerWh(ratedPowerW * 1.05, chargingMs) + energyAtPowerWh(STANDBY_POWER_W, stepMs);
  return stepMs > 0 && riseWh > explainedWh + REGISTER_ROUNDING_WH;
}

/** At a limit of zero some chargers blame the vehicle, and some go on saying that they charge. */
function cutBy(pauses: readonly Pause[], span: Span): Span[] {
  if (pauses.length === 0) return [span];
  const edgesMs = pauses
    .flatMap(({ fromMs, toMs }) => [fromMs, toMs])
    .filter((atMs) => atMs > span.fromMs && atMs < span.toMs);
  return [span.fromMs, ...edgesMs].map((fromMs, index) => {
    const isPaused = pauses.some((pause) => pause.fromMs <= fromMs && fromMs < pause.toMs);
    return { fromMs, toMs: edgesMs[index] ?? span.toMs, activity: isPaused ? "pausedByCharger" : span.activity };
  });
}

function statedSpans(messages: readonly TimedMessage[], fromMs: number, toMs: number): Span[] {
  let current: Span = { fromMs, toMs, activity: "charging" };
  const spans = [current];
  const changes = messages
    .filter(({ message }) => message.activity !== undefined)
    .sort((a, b) => a.atMs - b.atMs || (a.message.sequenceNumber ?? 0) - (b.message.sequenceNumber ?? 0));
  for (const { atMs, message } of changes) {
    if (message.activity === undefined || message.activity === current.activity) continue;
    // A connector's status from before the transaction is not the transaction's.
    if (atMs < fromMs && message.transactionId === undefined && message.activity === "idle") continue;
    current.toMs = Math.min(toMs, Math.max(fromMs, atMs));
    current = { fromMs: current.toMs, toMs, activity: message.activity };
    spans.push(current);
  }
  return spans;
}
