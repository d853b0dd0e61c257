import type { Tariff } from "../../domain/pricing/tariff.ts";

/** Holds from its moment until the next period's. */
export interface Period {
  fromMs: number;
  powerW: number;
}

/** A session that draws on a site's power. */
export interface Demand {
  /** Infinity for one that takes all that it can get: a driver with no schedule, or one who chose to charge now. */
  needWh: number;
  /** The part of the need that is wanted at once, whatever the price. */
  minimumWh: number;
  deadlineMs: number;
  /** The most that vehicle and station allow, in order. The first also holds before its moment. */
  limits: [Period, ...Period[]];
  tariff: Tariff;
  /** What it may still spend, in base units. */
  budget: bigint;
}

export interface Site {
  nowMs: number;
  /** Infinity if there is none. */
  limitW: number;
  /** The part of the limit that others may be drawing, in order. */
  reserved?: Period[];
}

export interface Plan {
  /** From now, in whole seconds and watts. For a finite need the last has no power. */
  periods: Period[];
  /** What it delivers and costs in all. Nothing is forecast for an infinite need. */
  energyWh: number;
  cost: bigint;
  /** Present if the need is not met by the deadline. Unless the budget is the cause, charging goes on after it. */
  shortfall?: { cause: "deadline" | "siteLimit" | "budget"; missingWh: number };
}

/** A span in which no price, limit or deadline changes. */
export interface Slot {
  fromMs: number;
  seconds: number;
}
