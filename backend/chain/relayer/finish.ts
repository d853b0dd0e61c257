import type { Hex } from "viem";
import { type OutboxItem, updateOutboxItems } from "../../store/outbox.ts";
import type { Tx } from "../../store/store.ts";
import type { RelayerContext } from "./context.ts";

type Outcome = { status: "done"; transactionHash: Hex } | { status: "failed"; error: string };

export async function finishItems(
  context: RelayerContext,
  tx: Tx,
  items: OutboxItem[],
  outcome: Outcome,
): Promise<void> {
  await updateOutboxItems(
    tx.db,
    items.map(({ id }) => id),
    outcome,
  );
  for (const item of items) await context.onFinished(tx, { ...item, ...outcome });
}
