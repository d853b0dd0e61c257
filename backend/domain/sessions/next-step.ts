import type { Metered } from "../metering/types.ts";
import { MINUTE_MS } from "../time/units.ts";
import type { Control, HoldReason, Session, StopReason } from "./session.ts";

export const START_WITHIN_MS = 5 * MINUTE_MS;
const START_AGAIN_MS = 30_000;
const STOP_AGAIN_MS = MINUTE_MS;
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
  /** When to stop so that the money does not run out. */
  cutOffAtMs: number | undefined;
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
  | { action: "expire" };

type SessionState = Pick<
  Session,
  "status" | "createdAtMs" | "authorizedAtMs" | "expiresAtMs" | "control" | "holdReasons" | "cancelReason"
>;

/** The session state machine: what a session needs now. What the chain does to it is applied elsewhere. */
export function nextStep(session: SessionState, observed: Observed | undefined, nowMs: number): Step {
  const { status, authorizedAtMs, expiresAtMs, control } = session;
  if (status === "authorizing") return beforeEscrow(session.createdAtMs + START_WITHIN_MS, nowMs);
  if (status === "unfunded" && control.stopReason && observed && !observed.metered.ended && !isLostByCharger(control))
    return whileCharging(session, observed, Infinity, Infinity, nowMs);
  const isEscrowed = status === "starting" || status === "charging" || status === "held" || status === "settling";
  if (!isEscrowed || authorizedAtMs === null || expiresAtMs === null) return { action: "wait", untilMs: null };

  if (nowMs >= expiresAtMs) return { action: control.escrowLostAtMs === undefined ? "expire" : "unfund" };
  if (status === "settling") return { action: "checkReport", untilMs: Math.min(nowMs + CHECK_RELAY_MS, expiresAtMs) };
  if (!observed) return beforeStart(session, authorizedAtMs + START_WITHIN_MS, nowMs);

  const settleByMs = expiresAtMs - SETTLE_BEFORE_EXPIRY_MS;
  if (observed.metered.ended) return afterStop(session, observed, settleByMs, nowMs);

  const givenUpAtMs = Math.min(settleByMs, stopOverdueAtMs(session, observed));
  if (nowMs >= givenUpAtMs) return review(session, [...observed.doubts, missingStop(session)], settleByMs, nowMs);
  return whileCharging(session, observed, expiresAtMs - STOP_BEFORE_EXPIRY_MS, givenUpAtMs, nowMs);
}

/** A driver who has waited this long has gone, and the outlet must be free for the next. */
function beforeEscrow(deadlineMs: number, nowMs: number): Step {
  return nowMs < deadlineMs
    ? { action: "wait", untilMs: deadlineMs }
    : { action: "callOffOrder", untilMs: nowMs + MINUTE_MS };
}

function isLostByCharger({ superseded, vacatedAtMs }: Control): boolean {
  return superseded === true || vacatedAtMs !== undefined;
}

function beforeStart({ control, cancelReason }: SessionState, deadlineMs: number, nowMs: number): Step {
  if (cancelReason) return { action: "cancel", reason: cancelReason };
  if (nowMs >= deadlineMs) return { action: "cancel", reason: "The charger did not start within five minutes." };
  if (control.startRejected) return { action: "cancel", reason: "The charger refused to start." };
  if (control.stopReason && !control.startAttempts) return { action: "cancel", reason: "Stopped before it began." };
  // A start that may be under way cannot be called off: its energy would be paid by nobody.
  if (control.startAccepted || control.stopReason || control.escrowLostAtMs !== undefined)
    return { action: "wait", untilMs: deadlineMs };

  const againMs = (control.startSentAtMs ?? -Infinity) + START_AGAIN_MS;
  if (nowMs < againMs) return { action: "wait", untilMs: Math.min(againMs, deadlineMs) };
  return { action: "sendStart", untilMs: Math.min(nowMs + START_AGAIN_MS, deadlineMs) };
}

function whileCharging(
  { control }: SessionState,
  { cutOffAtMs = Infinity }: Observed,
  expiryStopMs: number,
  givenUpAtMs: number,
  nowMs: number,
): Step {
  const fundingStopMs = (control.escrowLostAtMs ?? Infinity) + ESCROW_GRACE_MS;
  const stops = [
    ["funding", fundingStopMs],
    ["budget", cutOffAtMs],
    ["expiry", expiryStopMs],
  ] as const;
  const reason = control.stopReason ?? stops.find(([, atMs]) => nowMs >= atMs)?.[0];
  if (!reason) return { action: "wait", untilMs: Math.min(...stops.map(([, atMs]) => atMs), givenUpAtMs) };

  const againMs = (control.stopSentAtMs ?? -Infinity) + STOP_AGAIN_MS;
  if (nowMs < againMs) return { action: "wait", untilMs: Math.min(againMs, givenUpAtMs) };
  return { action: "sendStop", reason, untilMs: Math.min(nowMs + STOP_AGAIN_MS, givenUpAtMs) };
}

function afterStop(session: SessionState, observed: Observed, settleByMs: number, nowMs: number): Step {
  const refusals = session.holdReasons.filter(({ code }) => code === "refusedByChain");
  const reasons = [...observed.doubts, ...refusals];
  if (reasons.length > 0) return review(session, reasons, settleByMs, nowMs);

  const completeAtMs = Math.min(observed.lastReceivedAtMs + GAP_GRACE_MS, settleByMs);
  return observed.hasGaps && nowMs < completeAtMs ? { action: "wait", untilMs: completeAtMs } : { action: "settle" };
}

function review({ control }: SessionState, reasons: HoldReason[], settleByMs: number, nowMs: number): Step {
  const heldAtMs = control.heldAtMs ?? nowMs;
  const earliestMs = reasons.some(({ code }) => code === "refusedByChain") ? heldAtMs + MIN_HOLD_MS : heldAtMs;
  const untilMs = Math.max(earliestMs, Math.min(heldAtMs + HOLD_MS, settleByMs));
  return nowMs >= untilMs ? { action: "settleAtProposal", reasons } : { action: "hold", reasons, untilMs };
}

function stopOverdueAtMs({ control }: SessionState, { lastReceivedAtMs }: Observed): number {
  if (control.superseded) return -Infinity;
  if (control.vacatedAtMs === undefined) return Infinity;
  return Math.max(control.vacatedAtMs, lastReceivedAtMs) + STOP_GRACE_MS;
}

function missingStop({ control }: SessionState): HoldReason {
  const sign = control.superseded
    ? "another session has begun on its connector"
    : control.vacatedAtMs === undefined
      ? "the session is about to expire"
      : "its charger no longer knows of it";
  return { code: "missingStop", detail: `No stop has arrived, and ${sign}.` };
}
