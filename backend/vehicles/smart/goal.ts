import { resolveFlag } from "../../accounts/flags/resolve.ts";
import type { Reading } from "../../domain/metering/types.ts";
import { MIN_LIFETIME_MS } from "../../domain/sessions/next-step.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { nextTimeOfDayMs } from "../../domain/time/wall-time.ts";
import type { Goal } from "../../domain/vehicles/plan.ts";
import type { StaySchedule } from "../../domain/vehicles/schedule.ts";
import { isStale, type Vehicle } from "../../domain/vehicles/vehicle.ts";
import { latestEndMs } from "../../sessions/chargers/power-limits.ts";
import type { Db } from "../../store/schema.ts";
import { findStationLocation } from "../../store/stations/locations.ts";
import { findSchedules } from "../../store/vehicles/schedules.ts";
import { findLastChargeEndMs } from "../../store/vehicles/vehicles.ts";
import { soonestSchedule } from "../schedules/recurrence.ts";

/** What the driver wants of a session, whether or not we know how full the battery is. */
export type ChargeRequest = Omit<Goal, "energyWh"> & { arrivalPercent: number | null };

/** A stay also applies to a vehicle that arrives up to this much early. */
const EARLY_MS = 2 * 3600_000;
/** Chargers report whole percents, so a change smaller than this is rounding, and does not move the goal. */
const ROUNDING_PERCENT = 0.75;

/** From the stay that the session is for, or else from the vehicle's default settings. */
export async function findChargeRequest(
  db: Db,
  vehicle: Vehicle,
  session: Session,
  nowMs: number,
): Promise<ChargeRequest | undefined> {
  const { batteryWh, smartCharging: defaults } = vehicle;
  const { stationId, createdAtMs } = session;
  if (batteryWh === null || stationId === null) return undefined;
  const here = (await findStationLocation(db, stationId))?.id;
  const stays = (await findSchedules(db, { vehicleId: vehicle.id })).filter(
    (one): one is StaySchedule => one.kind === "stay" && (one.locationId === null || one.locationId === here),
  );
  // A deadline that has been missed stays the deadline, and does not become tomorrow's.
  const stay = [createdAtMs, nowMs].flatMap((atMs) => {
    const next = soonestSchedule(stays, atMs);
    return next && next.occurrence.startMs <= atMs + EARLY_MS ? next : [];
  })[0];
  if (!stay && !defaults.enabled) return undefined;
  if (!(await resolveFlag(db, "smartCharging", { stationId, user: vehicle.driver }))) return undefined;

  const readyByMs = stay?.occurrence.endMs ?? nextTimeOfDayMs(defaults.readyBy, defaults.timeZone, createdAtMs);
  // Of two times that the driver has set, here and in the vehicle, the earlier must be met.
  const requestedMs = Math.min(readyByMs, session.needs?.departureAtMs ?? Infinity);
  const deadlineMs = Math.min(requestedMs, latestEndMs(session) - MIN_LIFETIME_MS);
  const { targetPercent } = stay?.schedule ?? defaults;
  return {
    batteryWh,
    targetPercent,
    deadlineMs,
    isCutShort: deadlineMs < requestedMs,
    minimumPercent: Math.min(defaults.minimumPercent, targetPercent),
    scheduleId: stay?.schedule.id ?? null,
    arrivalPercent: stay?.schedule.arrivalPercent ?? null,
  };
}

/** Null if the state of charge is unknown. */
export async function findGoal(
  db: Db,
  { arrivalPercent, ...request }: ChargeRequest,
  known: { vehicle: Vehicle; session: Session; readings: Reading[]; earlier: Goal | null },
): Promise<Goal | null> {
  const { vehicle, session, readings, earlier } = known;
  const missingWh = (percent: number): number => Math.round(energyToTargetWh(request, percent));
  if (session.stateOfChargePercent !== null) {
    const energyWh = session.usage.energyWh + missingWh(session.stateOfChargePercent);
    const isRounding = earlier && Math.abs(energyWh - earlier.energyWh) < (ROUNDING_PERCENT * request.batteryWh) / 100;
    return { ...request, energyWh: isRounding ? earlier.energyWh : energyWh };
  }
  if (session.needs?.energyWh) return { ...request, energyWh: session.needs.energyWh };
  const { reported } = vehicle;
  if (reported && !isStale(reported, session.createdAtMs)) {
    const byThenWh = readings.findLast(({ atMs }) => atMs <= reported.atMs)?.energyWh ?? 0;
    const hasChargedSince = (await findLastChargeEndMs(db, vehicle.id)) > reported.atMs;
    if (!hasChargedSince) return { ...request, energyWh: byThenWh + missingWh(reported.percent) };
  }
  return arrivalPercent === null ? null : { ...request, energyWh: missingWh(arrivalPercent) };
}

/** The energy between a state of charge and the target. Negative above the target. */
export function energyToTargetWh(goal: Pick<Goal, "targetPercent" | "batteryWh">, percent: number): number {
  return ((goal.targetPercent - percent) * goal.batteryWh) / 100;
}

/** The estimated state of charge, in whole percent, once the session has delivered this energy. */
export function percentAfter({ targetPercent, energyWh, batteryWh }: Goal, deliveredWh: number): number {
  return Math.min(100, Math.round(targetPercent - (100 * (energyWh - deliveredWh)) / batteryWh));
}
