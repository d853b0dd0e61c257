import type { Session } from "../../domain/sessions/session.ts";
import { findSessionItems, hasUnindexedItem, updateOutboxItems } from "../../store/chain/outbox.ts";
import type { Tx } from "../../store/store.ts";
import { sendStop } from "../chargers/commands.ts";
import type { Oracle } from "../oracle.ts";
import { relay } from "./save.ts";

/* For when the chain has not done what we asked. What these return are the changes to the session. */

/** Undefined once the order is in a signed transaction, which may yet be mined. */
export async function callOffOrder(oracle: Oracle, tx: Tx, session: Session): Promise<Partial<Session> | undefined> {
  const [item] = await findSessionItems(tx.db, session.id);
  if (item?.status !== "waiting") return undefined;
  const error = "the order could not be sent to the chain within five minutes";
  await updateOutboxItems(tx.db, [item.id], { status: "failed", error });
  return unfund(oracle, tx, session, error);
}

/** For a session whose prepayment is not on the chain, and never will be. Its driver pays nothing. */
export function unfund(oracle: Oracle, tx: Tx, session: Session, cause: string): Partial<Session> {
  const cancelReason = `Nothing was paid: ${cause}.`;
  // It never began, so its nonce is free again.
  if (session.transactionId === null)
    return { status: "cancelled", key: null, cancelReason, endedAtMs: oracle.clock.nowMs(), dueAtMs: null };

  oracle.logger.warn({ sessionId: session.id, cause }, "a charge has lost its prepayment");
  const isRunning = session.endedAtMs === null;
  return {
    status: "unfunded",
    funding: "none",
    budget: 0n,
    cost: 0n,
    unpaid: 0n,
    cancelReason,
    evidence: null,
    decision: null,
    holdReasons: [],
    control: isRunning ? sendStop(oracle, tx, session, "funding") : session.control,
    dueAtMs: isRunning ? oracle.clock.nowMs() : null,
  };
}

/** Sends a report again if the relayer has finished with it and its session is still open. */
export async function repeatLostReport(oracle: Oracle, tx: Tx, session: Session): Promise<void> {
  if (session.control.escrow.state === "lost" || (await hasUnindexedItem(tx.db, session.id))) return;
  const items = await findSessionItems(tx.db, session.id);
  const last = items.findLast(({ call }) => call.kind === "stop" || call.kind === "settleDeposit");
  if (last) await relay(oracle, tx, { call: last.call, sessionId: session.id, urgentAtMs: last.urgentAtMs });
}
