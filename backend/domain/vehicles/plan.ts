import type { Period } from "../power/schedule.ts";

export const SHORTFALL_CAUSES = ["deadline", "siteLimit", "budget"] as const;

/** What a session is charged towards. */
export interface Goal {
  /** The stay that sets it. Null for the vehicle's standing preference. */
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

/** What we have made of a session that has a goal, or that shares a site's limit. */
export interface SessionPlan {
  goal: Goal | null;
  /** What its charger has agreed to, past and future. Empty while it follows no plan. */
  periods: Period[];
  plannedAtMs: number;
  /** It is paused until then, unless we learn sooner how full it is. */
  waitsUntilMs?: number;
  /** A digest of what the plan was made from, and one of those whom it shared the site with. */
  basis: string;
  company: string;
  /** The share of the planned power that the vehicle really takes. */
  uptake: number;
  /** The power that it would have drawn with no plan. */
  atOnce: Period[];
  /** The whole session, if the plan holds. */
  forecast?: { energyWh: number; cost: bigint };
  shortfall?: { cause: (typeof SHORTFALL_CAUSES)[number]; missingWh: number };
  /** The charger took only the periods up to about here, and must be sent the rest. */
  renewAtMs?: number;
  /** The most that it may draw while a plan is on its way, or has got no answer. */
  unsure?: Period[];
  refusal?: ProfileRejection;
}

export interface ProfileRejection {
  message: string;
  count: number;
  retryAtMs: number;
}

const RETRY_MS = { first: 5000, most: 15 * 60_000 };

/** A charger that refuses is asked again ever more rarely. */
export function nextRejection(earlier: ProfileRejection | undefined, message: string, nowMs: number): ProfileRejection {
  const count = (earlier?.count ?? 0) + 1;
  return { message, count, retryAtMs: nowMs + Math.min(RETRY_MS.first * 3 ** (count - 1), RETRY_MS.most) };
}

/** How far below its goal a session counts as having reached it: chargers tell whole percents. */
export function toleranceWh({ batteryWh }: Goal): number {
  return batteryWh / 200;
}

/** When the last power ends. Infinity if it never does. */
export function finishMs(periods: readonly Period[]): number {
  const last = periods.at(-1);
  return last?.powerW === 0 ? last.fromMs : Infinity;
}
