import { randomBytes } from "node:crypto";
import { bytesToHex, type Hex, zeroHash } from "viem";
import { smallest } from "../billing/amount.ts";
import { canonicalEvidence, EVIDENCE_FORMAT, type Evidence, hashEvidence } from "../billing/evidence.ts";
import { price } from "../billing/price.ts";
import type { Decision, Session } from "../billing/session.ts";
import { NO_USAGE, type Usage } from "../billing/tariff.ts";
import { plausibleUsage } from "../contract/limits.ts";
import { findAdmission } from "../store/admissions.ts";
import type { Tx } from "../store/store.ts";
import { sendStop } from "./commands.ts";
import type { Observation } from "./observe.ts";
import type { Oracle } from "./oracle.ts";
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
  const { metered, context } = observed;
  const usage = await withinContractLimits(oracle, tx, session, review?.usage ?? metered.usage);
  const evidence = canonicalEvidence(gatherEvidence(oracle, session, observed, usage, review?.decision));

  await report(oracle, tx, session, usage, hashEvidence(evidence));
  return {
    status: "settling",
    usage,
    cost: smallest(price(context.tariff, usage), session.budget),
    powerW: null,
    evidence,
    holdReasons: session.holdReasons,
    decision: review?.decision ?? null,
    endedAtMs: Math.round(metered.lastEvidenceAtMs),
    dueAtMs: session.expiresAtMs,
  };
}

/** Refunds a session that never started. */
export async function cancel(oracle: Oracle, tx: Tx, session: Session, reason: string): Promise<Partial<Session>> {
  await report(oracle, tx, session, NO_USAGE, zeroHash);
  return { status: "settling", cancelReason: reason, endedAtMs: oracle.clock.nowMs(), dueAtMs: session.expiresAtMs };
}

const RECLAIM_AGAIN_MS = 10 * 60_000;

/** It is too late to settle. Anyone may return the prepayment now, and we spare the driver the trouble. */
export async function expire(oracle: Oracle, tx: Tx, session: Session): Promise<Partial<Session>> {
  const nowMs = oracle.clock.nowMs();
  const control = session.endedAtMs === null ? sendStop(oracle, tx, session, "expiry") : session.control;
  const call = { kind: "reclaim", sessionId: keyOf(session) } as const;
  await relay(oracle, tx, { call, sessionId: session.id, urgentAtMs: nowMs + RECLAIM_AGAIN_MS });
  return { status: "settling", control, endedAtMs: session.endedAtMs ?? nowMs, dueAtMs: nowMs + RECLAIM_AGAIN_MS };
}

/** The most of `usage` that the contract would accept now. */
export async function withinContractLimits(oracle: Oracle, tx: Tx, session: Session, usage: Usage): Promise<Usage> {
  const elapsedSeconds = (oracle.clock.nowMs() - (session.authorizedAtMs ?? session.createdAtMs)) / 1000;
  const { ratedPowerW } = (await findAdmission(tx.db, session.stationKey)) ?? session;
  return plausibleUsage(usage, elapsedSeconds, ratedPowerW);
}

async function report(oracle: Oracle, tx: Tx, session: Session, usage: Usage, evidenceHash: Hex): Promise<void> {
  const call = { kind: "stop", sessionId: keyOf(session), stationId: session.stationKey, usage, evidenceHash } as const;
  await relay(oracle, tx, { call, sessionId: session.id, urgentAtMs: session.expiresAtMs ?? 0 });
}

function keyOf({ id, key }: Session): Hex {
  if (!key) throw new Error(`session ${id} is unknown to the contract`);
  return key;
}

function gatherEvidence(
  { deployment }: Oracle,
  session: Session,
  { metered }: Observation,
  usage: Usage,
  decision: Decision | undefined,
): Evidence {
  const iso = (ms: number): string => new Date(ms).toISOString();
  return {
    format: EVIDENCE_FORMAT,
    salt: bytesToHex(randomBytes(32)),
    chainId: deployment.chainId,
    contract: deployment.contract,
    sessionKey: keyOf(session),
    stationId: session.stationId ?? "",
    connectorId: session.connectorId,
    tariffId: session.tariffId,
    startedAt: iso(metered.startedAtMs),
    endedAt: iso(metered.lastEvidenceAtMs),
    usage,
    openingRegisterWh: metered.openingRegisterWh,
    closingRegisterWh: metered.latestRegisterWh,
    readings: metered.readings.map(({ atMs, energyWh, powerW }) => ({ at: iso(atMs), energyWh, powerW })),
    review: decision && {
      reasons: session.holdReasons,
      proposal: metered.usage,
      action: decision.action,
      by: decision.by,
      note: decision.note,
      at: iso(decision.atMs),
    },
  };
}
