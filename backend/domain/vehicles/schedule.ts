import type { Address } from "viem";

/** Each time is ISO 8601 as it was given: a moment if it has an offset, and else what the clocks of `timeZone` show. */
export interface Timing {
  timeZone: string;
  /** The first arrival or start. */
  start: string;
  /** The first departure. For a plain start, the same as `start`. */
  end: string;
  /** An iCalendar RRULE that gives the days of `end`. Null for once. */
  rule: string | null;
}

export interface Occurrence {
  startMs: number;
  endMs: number;
}

interface Common extends Timing {
  id: string;
  driver: Address;
  enabled: boolean;
  /** The start of the occurrence that is to fire next. Null if none is left, or the schedule is off. */
  dueAtMs: number | null;
  /** The start of the last occurrence that fired. No change to the schedule makes it fire again. */
  firedAtMs: number | null;
  createdAtMs: number;
}

/** A vehicle is to be charged to a target between its arrival and its departure. */
export interface StaySchedule extends Common {
  kind: "stay";
  vehicleId: string;
  /** Null for wherever it is plugged in. */
  locationId: string | null;
  targetPercent: number;
  /** The expected state of charge on arrival. */
  arrivalPercent: number | null;
}

/** A session is to start at a connector, from the driver's deposit. */
export interface StartSchedule extends Common {
  kind: "start";
  vehicleId: string | null;
  stationId: string;
  connectorId: number;
  /** The most that each session may cost, in base units. */
  spendingLimit: bigint;
}

export type Schedule = StaySchedule | StartSchedule;
