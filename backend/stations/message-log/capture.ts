import type { ObservedFrame } from "../../ocpp/frame.ts";

/** What one second may add, so that the log costs a busy node no more than a quiet one. Replies are not counted. */
const PER_BATCH = { routineCalls: 25, otherCalls: 200, callsOfOneStation: 50, length: 1024 * 1024 };
const MAX_FRAME_LENGTH = 256 * 1024;
const MAX_AWAITED = 10;
/** A long call counts as several, so that one station cannot use up the length that all stations share. */
const LENGTH_PER_CALL = 4096;

/** A call and its reply. */
interface Exchange {
  id: ObservedFrame["id"];
  isFromCharger: boolean;
  action: string | null;
  /** A heartbeat or a periodic reading. */
  isRoutine: boolean;
  /** What was masked in the call, to be masked in its reply too. */
  maskedValues: Set<string>;
}

export interface Captured {
  stationId: string;
  atMs: number;
  isFromCharger: boolean;
  kind: ObservedFrame["kind"];
  exchange: Exchange;
  /** Undefined if it is too long to mask. */
  raw: string | undefined;
  length: number;
  skippedBefore: number;
}

/** Chooses the frames to log, and keeps them in memory. The shared limits on calls do not apply to a watched station. */
export function createCapture(nowMs: () => number, isWatched: (stationId: string) => boolean) {
  const awaited = new Map<string, Exchange[]>();
  const skipped = new Map<string, number>();
  const callsOf = new Map<string, number>();
  let batch: Captured[] = [];
  let left = { ...PER_BATCH };

  function findCall(stationId: string, isFromCharger: boolean, id: ObservedFrame["id"]): Exchange | undefined {
    const open = awaited.get(stationId);
    const index = open?.findIndex((call) => call.id === id && call.isFromCharger !== isFromCharger) ?? -1;
    if (!open || index < 0) return undefined;
    if (open.length === 1) awaited.delete(stationId);
    return open.splice(index, 1)[0];
  }

  function admit(
    stationId: string,
    isFromCharger: boolean,
    frame: ObservedFrame,
    length: number,
  ): Exchange | undefined {
    const isRoutine = isFromCharger && isRoutineCall(frame);
    const quota = isRoutine ? "routineCalls" : "otherCalls";
    if (left.length <= 0 || (left[quota] <= 0 && !isWatched(stationId))) return undefined;
    const calls = callsOf.get(stationId) ?? 0;
    if (calls >= PER_BATCH.callsOfOneStation) return undefined;
    callsOf.set(stationId, calls + 1 + Math.floor(length / LENGTH_PER_CALL));
    left[quota]--;
    const action = frame.action?.slice(0, 64) ?? null;
    const exchange = { id: frame.id, isFromCharger, action, isRoutine, maskedValues: new Set<string>() };
    const isAwaited = frame.kind !== "result" && frame.kind !== "error" && String(frame.id).length <= 128;
    if (isAwaited) awaited.set(stationId, [...(awaited.get(stationId) ?? []), exchange].slice(-MAX_AWAITED));
    return exchange;
  }

  return {
    tap(stationId: string, isFromCharger: boolean, frame: ObservedFrame, raw: string): void {
      const { kind } = frame;
      const isReply = kind === "result" || kind === "error";
      // A reply is logged if its call was. An error, or a charger's reply, may also be logged without its call.
      const mayLogAlone = !isReply || isFromCharger || kind === "error";
      const call = isReply ? findCall(stationId, isFromCharger, frame.id) : undefined;
      const exchange = call ?? (mayLogAlone ? admit(stationId, isFromCharger, frame, raw.length) : undefined);
      const skippedBefore = skipped.get(stationId) ?? 0;
      if (!exchange) return void skipped.set(stationId, skippedBefore + 1);
      if (skippedBefore > 0) skipped.delete(stationId);
      const kept = raw.length <= MAX_FRAME_LENGTH && left.length > -PER_BATCH.length ? raw : undefined;
      left.length -= kept?.length ?? 0;
      batch.push({
        stationId,
        atMs: nowMs(),
        isFromCharger,
        kind,
        exchange,
        raw: kept,
        length: raw.length,
        skippedBefore,
      });
    },
    /** Returns what has been captured, and resets the limits. */
    take(): Captured[] {
      const taken = batch;
      batch = [];
      left = { ...PER_BATCH };
      callsOf.clear();
      return taken;
    },
  };
}

function isRoutineCall({ action, payload }: ObservedFrame): boolean {
  if (action !== "TransactionEvent") return action === "MeterValues" || action === "Heartbeat";
  return payload?.triggerReason === "MeterValuePeriodic" || payload?.triggerReason === "MeterValueClock";
}
