import { CLOCK_TOLERANCE_MS } from "../metering/tolerances.ts";
import type { Metered } from "../metering/types.ts";
import { DAY_MS, MINUTE_MS } from "../time/units.ts";
import { isAtStandstill, isLost, mayBeObeyed, type StopReason } from "./control.ts";
import type { HoldReason, Session } from "./session.ts";

export const START_WITHIN_MS = 5 * MINUTE_MS;
export const START_AGAIN_MS = 30_000;
/** How long a charger that is back in reach has for telling us of a start. */
export const START_REPORTED_WITHIN_MS = 2 * MINUTE_MS;
/** The longest that we wait for a charger which may have obeyed a start, and has been out of reach since. */
const START_AWAITED_MS = DAY_MS;
/** A charge that nobody pays for is forgotten once its charger has said nothing of it for this long. */
const UNFUNDED_SILENCE_MS = 7 * DAY_MS;
export const STOP_AGAIN_MS = MINUTE_MS;
/** A charger reports a free connector at once, and its queued stop only later. */
const STOP_GRACE_MS = 10 * MINUTE_MS;
/** How long a stop waits for earlier messages that are known to be missing. */
const GAP_GRACE_MS = MINUTE_MS;
const HOLD_MS = 24 * 60 * MINUTE_MS;
/** Keeps a report that the chain refuses from being sent again and again. */
const MIN_HOLD_MS = MINUTE_MS;
/** How long a charge goes on while we wait for its prepayment to be mined again. */
const ESCROW_GRACE_MS = 5 * MINUTE_MS;
/** How often a session that is settling checks that its report is still on its way. */
export const CHECK_RELAY_MS = 10 * MINUTE_MS;
/** How often a session that has expired by our clock checks whether it has by the chain's. */
const CHECK_EXPIRY_MS = 10_000;
const STOP_BEFORE_EXPIRY_MS = 30 * MINUTE_MS;
const SETTLE_BEFORE_EXPIRY_MS = 15 * MINUTE_MS;
/** A session that expires sooner would be stopped almost as it began. */
export const MIN_LIFETIME_MS = 60 * MINUTE_MS;

/** What the charger's messages say. */
export interface Observed {
  metered: Metered;
  /** The metering's doubts, and any others. */
  doubts: HoldReason[];
  lastReceivedAtMs: number;
  /** The sequence numbers show that messages are still to come. */
  hasGaps: boolean;
  /** When to stop so that the money does not run out, or that no energy goes unpaid. Infinite if never. */
  cutOffAtMs: number;
}

export type Step =
  | { action: "wait"; untilMs: number | null }
  | { action: "sendStart"; untilMs: number }
  | { action: "sendStop"; reason: StopReason; untilMs: number }
  | { action: "hold"; reasons: HoldReason[]; untilMs: number }
  | { action: "settle" }
  | { action: "settleAtProposal"; reasons: HoldReason[] }
  | { action: "cancel"; reason: string }
  | { action: "callOffOrder"; untilMs: number }
  | { action: "checkReport"; untilMs: number }
  | { action: "unfund" }
  | { action: "abandon" }
  | { action: "expire" };

type SessionState = Pick<
  Session,
  "status" | "createdAtMs" | "authorizedAtMs" | "expiresAtMs" | "endedAtMs" | "control" | "holdReasons" | "cancelReason"
>;

type PlannedStop = [reason: StopReason, atMs: number];

/**
 * The session state machine: what a session needs now. What the chain does to it is applied elsewhere.
 * @param chainNowMs A time that the chain has reached. Until that passes the expiry, the session can still be settled.
 */
export function nextStep(
  session: SessionState,
  observed: Observed | undefined,
  nowMs: number,
  chainNowMs = nowMs,
): Step {
  const { status, authorizedAtMs, expiresAtMs, control } = session;
  if (status === "authorizing") return beforeEscrow(session.createdAtMs + START_WITHIN_MS, nowMs);
  if (status === "unfunded" && observed && session.endedAtMs === null) return whileUnfunded(session, observed, nowMs);
  const isEscrowed = status === "starting" || status === "charging" || status === "held" || status === "settling";
  if (!isEscrowed || authorizedAtMs === null || expiresAtMs === null) return { action: "wait", untilMs: null };

  if (Math.min(nowMs, chainNowMs) >= expiresAtMs)
    return { action: control.escrow.state === "present" ? "expire" : "unfund" };
  if (status === "settling") {
    const expiryCheckMs = nowMs < expiresAtMs ? expiresAtMs : nowMs + CHECK_EXPIRY_MS;
    return { action: "checkReport", untilMs: Math.min(nowMs + CHECK_RELAY_MS, expiryCheckMs) };
  }
  const settleByMs = expiresAtMs - SETTLE_BEFORE_EXPIRY_MS;
  if (!observed) return beforeStart(session, authorizedAtMs, settleByMs, nowMs);
  if (observed.metered.ended) return afterStop(session, observed, settleByMs, nowMs);

  const givenUpAtMs = Math.min(settleByMs, stopOverdueAtMs(session, observed));
  if (nowMs >= givenUpAtMs) return review(session, [...observed.doubts, missingStop(session)], settleByMs, nowMs);
  const stops: PlannedStop[] = [
    ["funding", control.escrow.state === "lost" ? control.escrow.atMs + ESCROW_GRACE_MS : Infinity],
    ["budget", observed.cutOffAtMs],
    ["expiry", expiresAtMs - STOP_BEFORE_EXPIRY_MS],
  ];
  return whileCharging(session, stops, givenUpAtMs, nowMs);
}

/** A driver who has waited this long has gone, and the outlet must be free for the next. */
function beforeEscrow(deadlineMs: number, nowMs: number): Step {
  return nowMs < deadlineMs
    ? { action: "wait", untilMs: deadlineMs }
    : { action: "callOffOrder", untilMs: nowMs + MINUTE_MS };
}

function beforeStart(session: SessionState, authorizedAtMs: number, settleByMs: number, nowMs: number): Step {
  const { start, stop, escrow } = session.control;
  const sendByMs = authorizedAtMs + START_WITHIN_MS;
  const awaitedUntilMs = mayBeObeyed(start) ? (start.awaitedUntilMs ?? 0) : 0;
  const deadlineMs = Math.max(sendByMs, Math.min(awaitedUntilMs, authorizedAtMs + START_AWAITED_MS, settleByMs));

  if (session.cancelReason) return { action: "cancel", reason: session.cancelReason };
  if (nowMs >= deadlineMs) return { action: "cancel", reason: "The charger did not start within five minutes." };
  if (start.state === "rejected") return { action: "cancel", reason: "The charger refused to start." };
  if (stop && start.state === "unsent") return { action: "cancel", reason: "Stopped before it began." };
  // A charge may be under way, and its start still on the line: calling it off now would leave its energy unpaid.
  if (start.state === "accepted" || stop || escrow.state === "lost" || nowMs >= sendByMs)
    return { action: "wait", untilMs: deadlineMs };

  const againMs = (start.triedAtMs ?? -Infinity) + START_AGAIN_MS;
  if (nowMs < againMs) return { action: "wait", untilMs: Math.min(againMs, sendByMs) };
  return { action: "sendStart", untilMs: Math.min(nowMs + START_AGAIN_MS, sendByMs) };
}

function whileUnfunded(session: SessionState, observed: Observed, nowMs: number): Step {
  const givenUpAtMs = Math.min(stopOverdueAtMs(session, observed), observed.lastReceivedAtMs + UNFUNDED_SILENCE_MS);
  if (nowMs >= givenUpAtMs) return { action: "abandon" };
  return whileCharging(session, [["funding", observed.cutOffAtMs]], givenUpAtMs, nowMs);
}

function whileCharging({ control }: SessionState, stops: PlannedStop[], givenUpAtMs: number, nowMs: number): Step {
  const { stop } = control;
  const reason = stop?.reason ?? stops.find(([, atMs]) => nowMs >= atMs)?.[0];
  if (!reason) return { action: "wait", untilMs: Math.min(...stops.map(([, atMs]) => atMs), givenUpAtMs) };

  // Another stop could hit the next payer's charge, which has the same id.
  if (isAtStandstill(control.outlet)) return { action: "wait", untilMs: givenUpAtMs };

  const againMs = stop?.state === "sent" ? stop.sentAtMs + STOP_AGAIN_MS : -Infinity;
  if (nowMs < againMs) return { action: "wait", untilMs: Math.min(againMs, givenUpAtMs) };
  return { action: "sendStop", reason, untilMs: Math.min(nowMs + STOP_AGAIN_MS, givenUpAtMs) };
}

function afterStop(session: SessionState, observed: Observed, settleByMs: number, nowMs: number): Step {
  const refusals = session.holdReasons.filter(({ code }) => code === "refusedByChain");
  const reasons = [...observed.doubts, ...refusals];
  if (reasons.length > 0) return review(session, reasons, settleByMs, nowMs);

  const completeAtMs = observed.hasGaps ? observed.lastReceivedAtMs + GAP_GRACE_MS : -Infinity;
  // The contract refuses more time than has passed since the start that it is told.
  const { startedAtMs, lastEvidenceAtMs } = observed.metered;
  const toldLateMs = (session.authorizedAtMs ?? 0) - startedAtMs;
  const plausibleAtMs = toldLateMs > CLOCK_TOLERANCE_MS ? lastEvidenceAtMs + toldLateMs : -Infinity;
  const untilMs = Math.min(Math.max(completeAtMs, plausibleAtMs), settleByMs);
  return nowMs < untilMs ? { action: "wait", untilMs } : { action: "settle" };
}

function review({ control }: SessionState, reasons: HoldReason[], settleByMs: number, nowMs: number): Step {
  const heldAtMs = control.review.state === "held" ? control.review.atMs : nowMs;
  const earliestMs = reasons.some(({ code }) => code === "refusedByChain") ? heldAtMs + MIN_HOLD_MS : heldAtMs;
  const untilMs = Math.max(earliestMs, Math.min(heldAtMs + HOLD_MS, settleByMs));
  return nowMs >= untilMs ? { action: "settleAtProposal", reasons } : { action: "hold", reasons, untilMs };
}

function stopOverdueAtMs({ control: { outlet } }: SessionState, { lastReceivedAtMs }: Observed): number {
  if (!isLost(outlet)) return Infinity;
  return outlet.state === "superseded" ? -Infinity : Math.max(outlet.atMs, lastReceivedAtMs) + STOP_GRACE_MS;
}

function missingStop({ control: { outlet } }: SessionState): HoldReason {
  const signs = {
    superseded: "another session has begun on its connector",
    vacated: "its charger no longer knows of it",
  };
  const sign = isLost(outlet) ? signs[outlet.state] : "the session is about to expire";
  return { code: "missingStop", detail: `No stop has arrived, and ${sign}.` };
}
