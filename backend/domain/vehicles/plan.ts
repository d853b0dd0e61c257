import type { SitePrice } from "../power/energy-prices.ts";
import type { Period } from "../power/schedule.ts";

export const SHORTFALL_CAUSES = ["deadline", "siteLimit", "budget", "pause"] as const;

/** The charging target of a session. */
export interface Goal {
  /** The stay that sets it. Null for the vehicle's default settings. */
  scheduleId: string | null;
  targetPercent: number;
  minimumPercent: number;
  batteryWh: number;
  deadlineMs: number;
  /** The deadline was brought forward, as the session would have expired before it. */
  isCutShort: boolean;
  /** The session's energy at which the battery is at its target. */
  energyWh: number;
}

/** The plan for a session that has a goal, or that shares a site's limit. Stored as JSON: keep its keys. */
export interface SessionPlan {
  goal: Goal | null;
  /** The periods that its charger has accepted, past and future. Empty while it follows no plan. */
  periods: Period[];
  plannedAtMs: number;
  /** Charging is paused until then, unless the state of charge is known sooner. */
  waitsUntilMs?: number;
  /** A digest of the plan's inputs. */
  basis: string;
  /** A digest of the site's limit and of the other sessions at the site. */
  company: string;
  /** The share of the planned power that the vehicle really takes. */
  uptake: number;
  /** The power that it would have drawn with no plan. */
  atOnce: Period[];
  /** The totals of the whole session, if the plan is followed. */
  forecast?: { energyWh: number; cost: bigint };
  /** For a vehicle that cannot resume: when it should reach its goal. Its periods go on beyond that. */
  reachesGoalAtMs?: number;
  /** What its site pays for energy, past and future. Present if it has a goal, and the owner has given prices. */
  sitePrices?: SitePrice[];
  shortfall?: { cause: (typeof SHORTFALL_CAUSES)[number]; missingWh: number };
  /** The charger took only the periods up to about here, and must be sent the rest. */
  renewAtMs?: number;
  /** It takes turns with other sessions, and the next ones must be planned at this time. */
  replanAtMs?: number;
  /** The most that it may draw while a plan is being sent, or after the charger did not answer. */
  unsure?: Period[];
  refusal?: ProfileRejection;
}

export interface ProfileRejection {
  message: string;
  count: number;
  retryAtMs: number;
}

const RETRY_MS = { first: 5000, most: 15 * 60_000 };

/** Exponential backoff for a charger that rejects a profile. */
export function nextRejection(earlier: ProfileRejection | undefined, message: string, nowMs: number): ProfileRejection {
  const count = (earlier?.count ?? 0) + 1;
  return { message, count, retryAtMs: nowMs + Math.min(RETRY_MS.first * 3 ** (count - 1), RETRY_MS.most) };
}

/** How far below its goal a session counts as having reached it: chargers report whole percents. */
export function toleranceWh({ batteryWh }: Goal): number {
  return batteryWh / 200;
}

/** When the plan stops charging for good. Infinity if it never does. */
export function finishMs(periods: readonly Period[]): number {
  const last = periods.at(-1);
  return last?.powerW === 0 ? last.fromMs : Infinity;
}

/** When the vehicle should be done. Infinity if that is not known. */
export function plannedFinishMs({
  periods,
  reachesGoalAtMs,
}: Pick<SessionPlan, "periods" | "reachesGoalAtMs">): number {
  return reachesGoalAtMs ?? finishMs(periods);
}
