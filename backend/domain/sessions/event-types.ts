import type { Session } from "./session.ts";

const SESSION_EVENT_TYPES = [
  "session.created",
  "session.started",
  "session.ended",
  "session.held",
  "session.cancelled",
  "session.expired",
  "session.unfunded",
  "settlement.confirmed",
  "settlement.reverted",
] as const;

export const EVENT_TYPES = [
  ...SESSION_EVENT_TYPES,
  "station.connected",
  "station.disconnected",
  "station.booted",
  "connector.changed",
  "alert.raised",
  "alert.cleared",
  "vehicle.created",
  "vehicle.changed",
  "vehicle.deleted",
  "plan.changed",
  "plan.late",
] as const;

export type SessionEventType = (typeof SESSION_EVENT_TYPES)[number];
export type EventType = (typeof EVENT_TYPES)[number];

/** What webhooks and the plug-in are told of a change to a session. A reading is no event. */
export function sessionEventTypes(before: Session | undefined, after: Session): SessionEventType[] {
  const gained = (time: "startedAtMs" | "endedAtMs" | "closedAtMs"): boolean =>
    (before?.[time] ?? null) === null && after[time] !== null;
  const became = (status: Session["status"]): boolean => after.status === status && before?.status !== status;
  const hasHappened: Record<SessionEventType, boolean> = {
    "session.created": !before,
    "session.started": gained("startedAtMs"),
    "session.ended": gained("endedAtMs") && after.startedAtMs !== null,
    "session.held": became("held"),
    "session.cancelled": became("cancelled"),
    "session.expired": became("expired"),
    "session.unfunded": became("unfunded"),
    "settlement.confirmed": gained("closedAtMs"),
    "settlement.reverted": before !== undefined && before.closedAtMs !== null && after.closedAtMs === null,
  };
  return SESSION_EVENT_TYPES.filter((type) => hasHappened[type]);
}
