import type { Loss, Pause } from "../metering/types.ts";

export type StopReason =
  "driver" | "owner" | "operator" | "budget" | "expiry" | "funding" | "missingStop" | "target" | "vehicle";

/**
 * Our request that the charger start. `triedAtMs` is null when the next try is due at once.
 * `awaitedUntilMs` is set once a charger that may have obeyed has been out of reach: its start may be in its queue.
 */
export type Start =
  /** No try can have reached the charger. */
  | { state: "unsent"; triedAtMs: number | null }
  /** This many tries may have reached it. */
  | { state: "sent"; attempts: number; triedAtMs: number | null; awaitedUntilMs: number | null }
  | { state: "accepted"; awaitedUntilMs: number | null }
  | { state: "rejected" };

/** Our request that the charger stop. */
export type Stop = { reason: StopReason; askedAtMs: number } & (
  | { state: "asked" }
  | { state: "sent"; sentAtMs: number }
  /** It did not get through to the node that holds the charger, which must now send it. */
  | { state: "owed" }
);

/**
 * Whether the charger still runs the session, as its messages show. `finished` means that it has sent its stop.
 * `isAtStandstill` means that it has obeyed ours, and keeps the transaction open for a next payer to take over.
 */
export type Outlet = { state: "inUse"; isAtStandstill?: true } | { state: "finished" } | Loss;

/** A reorganisation can take a prepayment off the chain for a while, or for good. */
export type Escrow = { state: "present" } | { state: "lost"; atMs: number };

/** Whether it waits for an operator's decision. */
export type Review = { state: "none" } | { state: "held"; atMs: number };

/** What we have asked of a session's charger, and what has become of that. */
export interface Control {
  start: Start;
  /** A cable was in when the start first left. Any later one may be someone else's. */
  wasPluggedIn?: true;
  stop: Stop | null;
  /** When a person asked for its stop, if that was not the first reason for one. */
  laterCallOffAtMs?: number;
  /** From when the vehicle stands still by someone else's choice, so that its driver owes no idle time. */
  heldBackSinceMs: number | null;
  /** The time that a restore has lost. We may have stopped or limited it then, and cannot know. */
  forgotten: Pause | null;
  /** When its card was accepted, if the contract must be told a later time: the one from which its price is in force. */
  meteredFromMs: number | null;
  outlet: Outlet;
  escrow: Escrow;
  review: Review;
  /** When the station's charging profiles last changed, and the pauses that they had caused by then. */
  limits: { changedAtMs: number; pauses: Pause[] } | null;
  /** The station's owner has let it charge at their own cost. */
  isGift: boolean;
  /** Its driver wants the energy at once, whatever the price. */
  isChargeNow: boolean;
}

export const NEW_CONTROL: Control = {
  start: { state: "unsent", triedAtMs: null },
  stop: null,
  heldBackSinceMs: null,
  forgotten: null,
  meteredFromMs: null,
  outlet: { state: "inUse" },
  escrow: { state: "present" },
  review: { state: "none" },
  limits: null,
  isGift: false,
  isChargeNow: false,
};

const PERSONS: StopReason[] = ["driver", "owner", "operator"];

/** The first reason for a stop is the one that counts. */
export function withStop(control: Control, reason: StopReason, nowMs: number): Control {
  const isImposed = ["owner", "operator", "expiry", "funding"].includes(reason);
  const isLaterCallOff = control.stop && PERSONS.includes(reason) && calledOffAtMs(control) === undefined;
  return {
    ...control,
    ...(isLaterCallOff && { laterCallOffAtMs: nowMs }),
    stop: control.stop ?? { state: "asked", reason, askedAtMs: nowMs },
    heldBackSinceMs: control.heldBackSinceMs ?? (isImposed ? nowMs : null),
  };
}

/** Makes the next try of a stop due at once. */
export function stopDue(stop: Stop | null): Stop | null {
  return stop?.state === "sent" ? { state: "asked", reason: stop.reason, askedAtMs: stop.askedAtMs } : stop;
}

/** Whether the charger seems to have lost the session. */
export function isLost(outlet: Outlet): outlet is Loss {
  return outlet.state === "vacated" || outlet.state === "superseded";
}

export function isAtStandstill(outlet: Outlet): boolean {
  return outlet.state === "inUse" && outlet.isAtStandstill === true;
}

/** Whether the charger may have received the start and not refused it. */
export function mayBeObeyed(start: Start): start is Extract<Start, { state: "sent" | "accepted" }> {
  return start.state === "sent" || start.state === "accepted";
}

/** The start once one more try has left. */
export function startTried(start: Start, nowMs: number): Start {
  if (start.state === "unsent") return { state: "sent", attempts: 1, triedAtMs: nowMs, awaitedUntilMs: null };
  return start.state === "sent" ? { ...start, attempts: start.attempts + 1, triedAtMs: nowMs } : start;
}

/** The start once the outcome of a try is known. */
export function startAnswered(start: Start, answer: "accepted" | "rejected" | "undelivered"): Start {
  if (start.state !== "sent") return start;
  if (answer === "accepted") return { state: "accepted", awaitedUntilMs: start.awaitedUntilMs };
  // A charger also rejects the repeat of a start that it has accepted.
  if (start.attempts > 1) return { ...start, attempts: start.attempts - 1 };
  return answer === "rejected" ? { state: "rejected" } : { state: "unsent", triedAtMs: start.triedAtMs };
}

/** The start of a charger that accepted it, and may since have given up waiting for the cable. */
export function startInDoubt(start: Start, triedAtMs: number): Start {
  return start.state === "accepted" ? { ...start, state: "sent", attempts: 1, triedAtMs } : start;
}

/** Makes the next try of a start due at once. */
export function startDue(start: Start): Start {
  return start.state === "unsent" || start.state === "sent" ? { ...start, triedAtMs: null } : start;
}

/** Gives a charger that may have obeyed the start until then to say so. */
export function startAwaited(start: Start, untilMs: number): Start {
  return mayBeObeyed(start) ? { ...start, awaitedUntilMs: untilMs } : start;
}

/** When a person asked for its stop. A charge that begins only after that is not the driver's. */
export function calledOffAtMs({ stop, laterCallOffAtMs }: Control): number | undefined {
  return stop && PERSONS.includes(stop.reason) ? stop.askedAtMs : laterCallOffAtMs;
}
