import { type Hex, zeroHash } from "viem";
import type { RelayedCall } from "../../contract/calls.ts";
import { readSessionKey } from "../../contract/ids.ts";
import { MAX_LIFETIME_SECONDS, plausibleUsage } from "../../contract/limits.ts";
import { smallest } from "../../domain/pricing/amount.ts";
import { price } from "../../domain/pricing/price.ts";
import { NO_USAGE, type Usage } from "../../domain/pricing/tariff.ts";
import { trimUsage } from "../../domain/pricing/trim.ts";
import { hashEvidence } from "../../domain/sessions/evidence.ts";
import { CHECK_RELAY_MS } from "../../domain/sessions/next-step.ts";
import { type Decision, type Session, sessionKeyOf } from "../../domain/sessions/session.ts";
import { findAdmission } from "../../store/chain/admissions.ts";
import { findSessionItems } from "../../store/chain/outbox.ts";
import type { Tx } from "../../store/store.ts";
import { sendStop } from "../chargers/commands.ts";
import type { Oracle } from "../oracle.ts";
import { gatherEvidence } from "../receipts/gather-evidence.ts";
import type { Observation } from "./observe.ts";
import { relay } from "./save.ts";

/* The three ways in which we end a session. Each queues its call, and returns what it changes in the session. */

export interface Review {
  decision: Decision;
  /** In place of the proposal. */
  usage?: Usage;
}

/** Fixes the evidence, and reports the usage. */
export async function settle(
  oracle: Oracle,
  tx: Tx,
  session: Session,
  observed: Observation | undefined,
  review?: Review,
): Promise<Partial<Session>> {
  if (!observed) throw new Error(`session ${session.id} has no messages to settle by`);
  const { metered, context, proposal } = observed;
  if (session.control.stop?.reason === "owner" && proposal.energyWh === 0 && !review) {
    const cancelled = await cancel(oracle, tx, session, "The station's owner stopped it before any energy flowed.");
    return { ...cancelled, usage: NO_USAGE, cost: 0n };
  }
  const owed = await withinContractLimits(oracle, tx, session, review?.usage ?? proposal);
  // The contract holds a session to its prepayment, but knows nothing of the part of a deposit that was set aside.
  const usage = session.funding === "deposit" ? trimUsage(context.tariff, owed, session.budget) : owed;
  const unpaid = price(context.tariff, owed) - price(context.tariff, usage);
  const { evidence, signedRecords } = gatherEvidence(oracle, session, observed, {
    usage,
    owed,
    decision: review?.decision,
  });

  await report(oracle, tx, session, usage, hashEvidence(evidence));
  return {
    status: "settling",
    usage,
    cost: smallest(price(context.tariff, usage), session.budget),
    unpaid,
    powerW: null,
    evidence,
    signedRecords,
    holdReasons: session.holdReasons,
    decision: review?.decision ?? null,
    endedAtMs: Math.round(metered.lastEvidenceAtMs),
    dueAtMs: firstCheckMs(oracle, session),
  };
}

/** Refunds a session that never started. A deposit session is then never reported to the contract. */
export async function cancel(oracle: Oracle, tx: Tx, session: Session, reason: string): Promise<Partial<Session>> {
  if (session.funding === "deposit")
    return { status: "cancelled", cancelReason: reason, endedAtMs: oracle.clock.nowMs(), dueAtMs: null };
  await report(oracle, tx, session, NO_USAGE, zeroHash);
  return {
    status: "settling",
    cancelReason: reason,
    endedAtMs: oracle.clock.nowMs(),
    dueAtMs: firstCheckMs(oracle, session),
  };
}

function firstCheckMs({ clock }: Oracle, { expiresAtMs }: Session): number {
  return Math.min(clock.nowMs() + CHECK_RELAY_MS, expiresAtMs ?? Infinity);
}

const RECLAIM_AGAIN_MS = 10 * 60_000;

/** It is too late to settle. Anyone may return a prepayment now, so we do it for the driver. */
export async function expire(oracle: Oracle, tx: Tx, session: Session): Promise<Partial<Session>> {
  const nowMs = oracle.clock.nowMs();
  const control = session.endedAtMs === null ? sendStop(oracle, tx, session, "expiry") : session.control;
  const over = { control, endedAtMs: session.endedAtMs ?? nowMs };
  if (session.funding === "deposit") return { ...over, status: "expired", cost: 0n, dueAtMs: null };

  const call = { kind: "reclaim", sessionId: sessionKeyOf(session) } as const;
  const isUnderWay = (await findSessionItems(tx.db, session.id)).some(
    (item) => item.call.kind === "reclaim" && (item.status === "waiting" || item.status === "sent"),
  );
  // It has no deadline and takes a whole transaction: a flood of orders made to expire must not hold up the rest.
  const urgentAtMs = nowMs + MAX_LIFETIME_SECONDS * 1000;
  if (!isUnderWay) await relay(oracle, tx, { call, sessionId: session.id, urgentAtMs });
  return { ...over, status: "settling", dueAtMs: nowMs + RECLAIM_AGAIN_MS };
}

/** The most of `usage` that the contract would accept now. */
export async function withinContractLimits(oracle: Oracle, tx: Tx, session: Session, usage: Usage): Promise<Usage> {
  const elapsedSeconds = (oracle.clock.nowMs() - (session.authorizedAtMs ?? session.createdAtMs)) / 1000;
  const { ratedPowerW } = (await findAdmission(tx.db, session.stationKey)) ?? session;
  return plausibleUsage(usage, elapsedSeconds, ratedPowerW);
}

async function report(oracle: Oracle, tx: Tx, session: Session, usage: Usage, evidenceHash: Hex): Promise<void> {
  const sessionId = sessionKeyOf(session);
  const { driver, number, isDeposit } = readSessionKey(sessionId);
  const startedAt = Math.floor((session.authorizedAtMs ?? 0) / 1000);
  const common = { stationId: session.stationKey, usage, evidenceHash };
  const call: RelayedCall = isDeposit
    ? { kind: "settleDeposit", driver, number, startedAt, ...common }
    : { kind: "stop", sessionId, ...common };
  await relay(oracle, tx, { call, sessionId: session.id, urgentAtMs: session.expiresAtMs ?? 0 });
}
