import type { Hex } from "viem";
import { type OutboxItem, updateOutboxItems } from "../../store/chain/outbox.ts";
import type { Tx } from "../../store/store.ts";
import type { RelayerContext } from "./context.ts";

type Outcome = { status: "done"; transactionHash: Hex } | { status: "failed"; error: string };

const MAX_REVERTS = 3;

export function idsOf(items: OutboxItem[]): string[] {
  return items.map(({ id }) => id);
}

export async function finishItems(
  context: RelayerContext,
  tx: Tx,
  items: OutboxItem[],
  outcome: Outcome,
): Promise<void> {
  await updateOutboxItems(tx.db, idsOf(items), outcome);
  for (const item of items) await context.onFinished(tx, { ...item, ...outcome });
}

/** Puts items back in the queue, unless they have reverted too often. */
export async function retryItems(
  context: RelayerContext,
  tx: Tx,
  items: OutboxItem[],
  hasReverted: boolean,
): Promise<void> {
  for (const item of items) {
    const reverts = item.reverts + (hasReverted ? 1 : 0);
    if (reverts < MAX_REVERTS) await updateOutboxItems(tx.db, [item.id], { status: "waiting", batchId: null, reverts });
    else await finishItems(context, tx, [item], { status: "failed", error: "its transaction keeps reverting" });
  }
}
