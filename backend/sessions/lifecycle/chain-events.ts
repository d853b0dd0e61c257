import { isDeepStrictEqual } from "node:util";
import { zeroHash } from "viem";
import { changedStation } from "../../chain/views.ts";
import type { ChainEvent, EventOf } from "../../contract/events.ts";
import { NOTICE_SECONDS } from "../../contract/limits.ts";
import { explainRefusal, refusalOf } from "../../contract/refusals.ts";
import type { Control } from "../../domain/sessions/control.ts";
import { hashEvidence } from "../../domain/sessions/evidence.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { findSessionItems, type OutboxItem } from "../../store/chain/outbox.ts";
import { findAttempt } from "../../store/chain/transactions.ts";
import { findSession, findSessionByKey } from "../../store/sessions/sessions.ts";
import { findStationByKey } from "../../store/stations/stations.ts";
import type { Tx } from "../../store/store.ts";
import { sendStop } from "../chargers/commands.ts";
import { adoptSettled } from "../deposits/sessions.ts";
import { onTermsSet } from "../deposits/terms.ts";
import type { Oracle } from "../oracle.ts";
import { dropOrder, onEscrowed } from "../prepaid/escrow.ts";
import { advance } from "./advance.ts";
import { changeSession } from "./save.ts";

/** Brings sessions into line with the chain, which is the truth about money. */
export async function applyChainEvent(oracle: Oracle, tx: Tx, event: ChainEvent): Promise<void> {
  await publishChanges(oracle, tx, event);
  if (event.name === "SessionStarted") return onEscrowed(oracle, tx, event);
  if (event.name === "StationTermsSet") return onTermsSet(oracle, tx, event);

  const known = "sessionId" in event.args ? await findSessionByKey(tx.db, event.args.sessionId) : undefined;
  const session = known ?? (event.name === "SessionSettled" ? await adoptSettled(oracle, tx, event) : undefined);
  if (!session) return;
  if (event.name === "StartSkipped") return onStartSkipped(oracle, tx, session, event);
  if (event.name === "SettlementSkipped") return onSettlementSkipped(oracle, tx, session, event);
  if (event.name === "SessionSettled") {
    const { usage, bill, stationOwner, tariffId, evidenceHash } = event.args;
    const status = evidenceHash === zeroHash && bill.cost === 0n ? "cancelled" : "settled";
    // After a restore, what we hold may be another report than the one that was mined.
    const isOurEvidence = session.evidence !== null && hashEvidence(session.evidence) === evidenceHash;
    const proof = isOurEvidence ? {} : { evidence: null, signedRecords: null, unpaid: 0n };
    return close(oracle, tx, session, event, {
      ...proof,
      status,
      usage,
      bill,
      tariffId,
      cost: bill.cost,
      owner: stationOwner,
    });
  }
  if (event.name === "SessionReclaimed") {
    const bill = { cost: 0n, refund: event.args.refund, shortfall: 0n, driverReward: 0n, stationReward: 0n };
    return close(oracle, tx, session, event, { status: "expired", bill, cost: 0n, unpaid: 0n });
  }
}

/** Undoes what a reorganisation has taken off the chain. The relayer sends our own transactions again. */
export async function undoChainEvent(oracle: Oracle, tx: Tx, event: ChainEvent): Promise<void> {
  await publishChanges(oracle, tx, event);
  const session = "sessionId" in event.args ? await findSessionByKey(tx.db, event.args.sessionId) : undefined;
  if (!session) return;
  if (event.name === "SessionStarted") {
    const nowMs = oracle.clock.nowMs();
    const control: Control = { ...session.control, escrow: { state: "lost", atMs: nowMs } };
    await changeSession(oracle, tx, session, { startTransactionHash: null, control, dueAtMs: nowMs });
  }
  if (event.name === "SessionSettled" || event.name === "SessionReclaimed") await reopenSession(oracle, tx, session);
}

/** The chain has not closed it after all. */
export async function reopenSession(oracle: Oracle, tx: Tx, session: Session): Promise<void> {
  const reopened = { bill: null, closedAtMs: null, endTransactionHash: null, dueAtMs: oracle.clock.nowMs() };
  // One that is known from its settlement alone has no times, and needs an expiry to free its part of the deposit.
  const authorizedAtMs = session.authorizedAtMs ?? session.createdAtMs;
  const expiresAtMs = session.expiresAtMs ?? authorizedAtMs + NOTICE_SECONDS * 1000;
  await changeSession(oracle, tx, session, { ...reopened, authorizedAtMs, expiresAtMs, status: "settling" });
}

/** The relayer has sent an item, or has given up on it. */
export async function onRelayFinished(oracle: Oracle, tx: Tx, item: OutboxItem): Promise<void> {
  tx.afterCommit(() => oracle.changes.publish({ type: "relay", id: item.id }));
  if (item.status !== "failed" || item.call.kind !== "start" || !item.sessionId) return;
  const session = await findSession(tx.db, item.sessionId);
  if (session) await dropOrder(oracle, tx, session, item.error ?? "it could not be sent");
}

/** Anyone can have a made-up order skipped under this id, so only a transaction of our own counts. */
async function onStartSkipped(oracle: Oracle, tx: Tx, session: Session, event: EventOf<"StartSkipped">): Promise<void> {
  if (!(await isOurs(tx, session, event))) return;
  await dropOrder(oracle, tx, session, explainRefusal(refusalOf(event.args.reason)));
}

async function isOurs(tx: Tx, session: Session, { transactionHash }: ChainEvent): Promise<boolean> {
  const attempt = await findAttempt(tx.db, transactionHash);
  return (await findSessionItems(tx.db, session.id)).some(({ batchId }) => batchId === attempt?.batchId);
}

async function onSettlementSkipped(
  oracle: Oracle,
  tx: Tx,
  session: Session,
  event: EventOf<"SettlementSkipped">,
): Promise<void> {
  const refusal = refusalOf(event.args.reason);
  // An expired session is reclaimed when it falls due, and one that is not open has its own event.
  if (session.status !== "settling" || refusal === "SessionExpired" || refusal === "SessionNotOpen") return;

  oracle.logger.warn({ sessionId: session.id, refusal }, "the contract refused a report");
  const holdReasons = [{ code: "refusedByChain", detail: `The contract refused: ${explainRefusal(refusal)}.` }];
  const control: Control = { ...session.control, review: { state: "held", atMs: oracle.clock.nowMs() } };
  const held = { holdReasons, control, evidence: null, decision: null, unpaid: 0n };
  await advance(oracle, tx, await changeSession(oracle, tx, session, { ...held, status: "held" }));
}

async function close(
  oracle: Oracle,
  tx: Tx,
  session: Session,
  event: ChainEvent,
  outcome: Partial<Session>,
): Promise<void> {
  // If it was not we who ended it, its charger may still be running on money that has gone.
  const control = session.endedAtMs === null ? sendStop(oracle, tx, session, "funding") : session.control;
  const closed: Partial<Session> = {
    ...outcome,
    control,
    powerW: null,
    endedAtMs: session.endedAtMs ?? event.blockTimeMs,
    closedAtMs: event.blockTimeMs,
    endTransactionHash: event.transactionHash,
    dueAtMs: null,
  };
  // The chain mostly confirms our figures. SQLite would rewrite each of their many indexes for an equal value too.
  const changed = Object.entries(closed).filter(
    ([name, value]) => !isDeepStrictEqual(value, session[name as keyof Session]),
  );
  await changeSession(oracle, tx, session, Object.fromEntries(changed));
}

async function publishChanges({ changes }: Oracle, tx: Tx, event: ChainEvent): Promise<void> {
  const key = changedStation(event);
  const station = key && (await findStationByKey(tx.db, key));
  const parties = Object.entries(event.args).filter(([name]) => ["driver", "stationOwner", "account"].includes(name));
  tx.afterCommit(() => {
    if (station) changes.publish({ type: "station", id: station.id });
    for (const [, address] of parties) changes.publish({ type: "account", address: String(address) });
  });
}
