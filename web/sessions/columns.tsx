import type { SessionView } from "../../backend/sdk/index.ts";
import { money } from "../format/money.ts";
import { duration, kwh } from "../format/quantities.ts";
import { filterOptions, SESSION_LOOKS, SessionBadge } from "../ui/badge.tsx";
import type { Column } from "../ui/table.tsx";
import type { SessionFilter } from "./session-list.tsx";

export const STATUS_OPTIONS = { ...filterOptions("Any status", SESSION_LOOKS), free: "Free of charge" };

export type StatusChoice = keyof typeof STATUS_OPTIONS;

/** To the API a free charge is unfunded too. */
export function statusFilter(choice: StatusChoice): Pick<SessionFilter, "status" | "free"> {
  if (choice === "free") return { status: "unfunded", free: "true" };
  return { status: choice || undefined, free: choice === "unfunded" ? "false" : undefined };
}

/** Its usage is zero because none was billed, whatever the meter showed. */
export function isWaived({ decision }: SessionView): boolean {
  return decision?.action === "waive";
}

export const STATUS: Column<SessionView> = {
  header: "Status",
  cell: (session) => <SessionBadge session={session} />,
};

export const DURATION: Column<SessionView> = {
  header: "Duration",
  numeric: true,
  cell: (session) => (isWaived(session) ? "–" : duration(session.chargingSeconds + session.idleSeconds)),
};

export const ENERGY: Column<SessionView> = {
  header: "Energy",
  sort: "energyWh",
  numeric: true,
  cell: (session) => (isWaived(session) ? "Not billed" : kwh(session.energyWh)),
};

export const COST: Column<SessionView> = {
  header: "Cost",
  sort: "cost",
  numeric: true,
  cell: ({ cost }) => money(cost),
};
