import type { SessionView } from "../../backend/sdk/index.ts";
import { money } from "../format/money.ts";
import { duration, kwh } from "../format/quantities.ts";
import { filterOptions, SESSION_LOOKS, SessionBadge } from "../ui/badge.tsx";
import type { Column } from "../ui/table.tsx";

export const STATUS_OPTIONS = filterOptions("Any status", SESSION_LOOKS);

export const STATUS: Column<SessionView> = {
  header: "Status",
  cell: ({ status, funding }) => <SessionBadge status={status} funding={funding} />,
};

export const DURATION: Column<SessionView> = {
  header: "Duration",
  numeric: true,
  cell: ({ chargingSeconds, idleSeconds }) => duration(chargingSeconds + idleSeconds),
};

export const ENERGY: Column<SessionView> = {
  header: "Energy",
  sort: "energyWh",
  numeric: true,
  cell: ({ energyWh }) => kwh(energyWh),
};

export const COST: Column<SessionView> = {
  header: "Cost",
  sort: "cost",
  numeric: true,
  cell: ({ cost }) => money(cost),
};
