import type { SitePrice } from "../../domain/power/energy-prices.ts";
import type { Period } from "../../domain/power/schedule.ts";
import type { Tariff } from "../../domain/pricing/tariff.ts";
import type { SessionPlan } from "../../domain/vehicles/plan.ts";

/** A session that draws on a site's power. */
export interface Demand {
  /** Infinity if it takes all available power: a driver with no schedule, or one who chose to charge now. */
  needWh: number;
  /** The part of the need that is wanted at once, whatever the price. */
  minimumWh: number;
  deadlineMs: number;
  /** The most that vehicle and station allow, in order. The first also applies before its start. */
  limits: [Period, ...Period[]];
  /** It cannot charge at a lower power, so it gets at least this or nothing. */
  leastW: number;
  /** Once it charges, it must not be paused. */
  cannotResume?: boolean;
  /** Its station's maximum, if that has one. Demands with the same id share it. */
  station?: { id: string; limits: Period[] };
  /** The power that it has had since it arrived, in order. It decides whose turn is next. */
  past: Period[];
  tariff: Tariff;
  /** What it may still spend, in base units. */
  budget: bigint;
}

export interface SitePower {
  nowMs: number;
  /** Infinity if there is none. */
  limitW: number;
  /** The part of the limit that others may be drawing, in order. */
  reserved?: Period[];
  /** What the site pays for energy, in order. */
  prices?: SitePrice[];
}

export interface Plan {
  /** From now, in whole seconds and watts. For a finite need the last has no power. */
  periods: Period[];
  /** What it delivers and costs in all. Nothing is forecast for an infinite need. */
  energyWh: number;
  cost: bigint;
  /** Present if the need is not met by the deadline. Unless the budget is the cause, charging goes on after it. */
  shortfall?: SessionPlan["shortfall"];
  /** Present if the periods go on after the need is met. */
  reachesGoalAtMs?: number;
  /** Present if it has to wait for turns. Those are planned only some hours ahead: plan again at this time. */
  replanAtMs?: number;
}

/** Each demand's power, from a moment until the next step. */
export interface Step {
  fromMs: number;
  powersW: Map<Demand, number>;
}

/** A span in which no price, limit or deadline changes. */
export interface Slot {
  fromMs: number;
  seconds: number;
  /** What the site pays for energy, as `sitePriceAt` gives it. */
  sitePrice: number;
}
