import { gasBound, isBatched } from "../../contract/calls.ts";
import type { OutboxItem } from "../../store/chain/outbox.ts";

export const MAX_BATCH_ITEMS = 50;
/** A settlement this close to its session's expiry waits for nothing. */
const PRESSING_MS = 60 * 60_000;

export interface Circumstances {
  /** The kinds of the transactions that wait to be mined. */
  kindsInFlight: string[];
  nowMs: number;
  batchWaitMs: number;
}

/** The items of the next transaction, out of those that wait, the most urgent first. None if all can do better later. */
export function nextBatch(waiting: OutboxItem[], circumstances: Circumstances): OutboxItem[] {
  for (const [kind, items] of Map.groupBy(waiting, ({ call }) => call.kind)) {
    // An item whose transaction has reverted goes alone, so that it cannot take others with it again.
    if (!isBatched(kind) || items[0]?.reverts) return items.slice(0, 1);
    const batch = items.filter(({ reverts }) => reverts === 0).slice(0, MAX_BATCH_ITEMS);
    if (isRipe(kind, batch, circumstances)) return batch;
  }
  return [];
}

/** A start never waits. Refunds gather only while the ones before are being mined. */
function isRipe(kind: string, batch: OutboxItem[], { kindsInFlight, nowMs, batchWaitMs }: Circumstances): boolean {
  if (kind === "start" || batch.length === MAX_BATCH_ITEMS) return true;
  if (batch.some(({ urgentAtMs }) => urgentAtMs - nowMs < PRESSING_MS)) return true;
  if (kindsInFlight.includes(kind)) return false;
  return kind === "stop" || batch.some(({ createdAtMs }) => nowMs - createdAtMs >= batchWaitMs);
}

/** As many as are sure to fit, and at least one. */
export function withinGas(batch: OutboxItem[], gasCap: bigint): OutboxItem[] {
  let gas = 0n;
  return batch.filter(({ call }, index) => {
    gas += gasBound(call);
    return index === 0 || gas <= gasCap;
  });
}
