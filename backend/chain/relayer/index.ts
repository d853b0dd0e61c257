import { type Loop, startLoop } from "../../runtime/loop.ts";
import { countUnfinishedItems } from "../../store/outbox.ts";
import { type Attempt, findPendingAttempts } from "../../store/transactions.ts";
import type { RelayerContext } from "./context.ts";
import { followAttempts } from "./follow.ts";
import { sendNext } from "./send.ts";

/** On a chain that mines at once, a transaction is in a block well before the next regular look. */
const QUICK_LOOKS_MS = [15, 60, 250];

/** Sends the outbox to the contract. All that it knows is on disk, so it goes on after any stop. */
export function startRelayer(context: RelayerContext, intervalMs: number): Loop {
  const { client, store, oracle, logger } = context;

  async function step(): Promise<boolean> {
    const pending = await findPendingAttempts(store.db);
    if (pending.length === 0 && (await countUnfinishedItems(store.db)) === 0) return false;
    const minedCount = await client.getTransactionCount({ address: oracle.address, blockTag: "latest" });

    const inFlight: Attempt[] = [];
    for (const attempts of Map.groupBy(pending, ({ sender, nonce }) => `${sender}/${nonce}`).values()) {
      if (!(await followAttempts(context, attempts, minedCount))) inFlight.push(...attempts);
    }

    const hasSent = await sendNext(context, inFlight, minedCount);
    if (hasSent) for (const delayMs of QUICK_LOOKS_MS) setTimeout(loop.wake, delayMs).unref();
    return hasSent;
  }

  const loop = startLoop({ name: "the relayer", intervalMs, logger, step });
  return loop;
}
