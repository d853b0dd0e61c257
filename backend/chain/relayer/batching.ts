import { gasBound, isBatched } from "../../contract/calls.ts";
import type { OutboxItem } from "../../store/chain/outbox.ts";

export const MAX_BATCH_ITEMS = 50;
/** A settlement this close to its session's expiry is sent at once. */
const URGENT_MS = 60 * 60_000;

export interface RelayerState {
  /** The kinds of the transactions that wait to be mined. */
  kindsInFlight: string[];
  nowMs: number;
  batchWaitMs: number;
}

/** The items of the next transaction, out of those that wait, the most urgent first. Empty if all should wait. */
export function nextBatch(waiting: OutboxItem[], state: RelayerState): OutboxItem[] {
  for (const [kind, items] of Map.groupBy(waiting, ({ call }) => call.kind)) {
    // An item whose transaction has reverted goes alone, so that it cannot make others fail again.
    if (!isBatched(kind) || items[0]?.reverts) return items.slice(0, 1);
    const batch = items.filter(({ reverts }) => reverts === 0).slice(0, MAX_BATCH_ITEMS);
    if (isReadyToSend(kind, batch, state)) return batch;
  }
  return [];
}

/** A start never waits. Stops, which pay refunds, wait only while an earlier batch of them is being mined. */
function isReadyToSend(
  kind: string,
  batch: OutboxItem[],
  { kindsInFlight, nowMs, batchWaitMs }: RelayerState,
): boolean {
  if (kind === "start" || batch.length === MAX_BATCH_ITEMS) return true;
  if (batch.some(({ urgentAtMs }) => urgentAtMs - nowMs < URGENT_MS)) return true;
  if (kindsInFlight.includes(kind)) return false;
  return kind === "stop" || batch.some(({ createdAtMs }) => nowMs - createdAtMs >= batchWaitMs);
}

/** The first items that are sure to fit in `gasCap`, and at least one. */
export function withinGas(batch: OutboxItem[], gasCap: bigint, slotGas: bigint): OutboxItem[] {
  let gas = 0n;
  return batch.filter(({ call }, index) => {
    gas += gasBound(call, slotGas);
    return index === 0 || gas <= gasCap;
  });
}
