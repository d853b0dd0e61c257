import { setTimeout as sleep } from "node:timers/promises";
import { Problem } from "../../platform/problem.ts";
import { findOutboxItem } from "../../store/chain/outbox.ts";
import { findAttempt } from "../../store/chain/transactions.ts";
import type { Oracle } from "../oracle.ts";

const POLL_MS = 100;
/** Within the minute after which proxies commonly give up on a request. */
const PATIENCE_MS = 50_000;

/** Waits for a call that a request cannot go on without. Resolves with the cause if it has failed. */
export async function awaitRelay(
  { store }: Oracle,
  id: string,
  until: "mined" | "indexed",
): Promise<string | undefined> {
  for (const untilMs = performance.now() + PATIENCE_MS; performance.now() < untilMs; await sleep(POLL_MS)) {
    const { status, error, transactionHash } = (await findOutboxItem(store.db, id)) ?? {};
    if (status === "failed") return error ?? "it could not be sent";
    if (!transactionHash) continue;
    if (until === "mined" || (await findAttempt(store.db, transactionHash))?.status === "indexed") return undefined;
  }
  throw new Problem("unavailable", "chainSlow", "The chain is slow. Our transaction is on its way: try again soon.");
}
