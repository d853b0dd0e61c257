import { energyWithinWh, lowest, type Period, powerAt } from "../../domain/power/schedule.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { DAY_MS, HOUR_MS } from "../../domain/time/units.ts";
import { plannedFinishMs, type SessionPlan } from "../../domain/vehicles/plan.ts";
import type { Db } from "../../store/schema.ts";
import { findLocationStations } from "../../store/stations/locations.ts";
import { findConnectors } from "../../store/stations/stations.ts";
import { findPlan } from "../../store/vehicles/plans.ts";
import { isHeld } from "./hold.ts";
import { allowedByCharger, allowedByOwner, findPowerState, type PowerState } from "./in-force.ts";

/** What a connector at a site with a limit takes from the others. */
export interface Load {
  stationId: string;
  connectorId: number;
  /** The most that it may draw now. */
  powerW: number;
  /** We cannot lower it, so all of that is kept for it. */
  isFixed: boolean;
  /** The mean power that its deadline needs, if it has one. */
  needs?: Period[];
}

const IDLE_HORIZON_MS = 7 * DAY_MS;

/** By connector, the most that a new charge could draw before its plan arrives. Zero where the charger holds it back. */
export async function findIdlePowers(
  db: Db,
  station: { id: string; ratedPowerW: number },
  state: PowerState,
  nowMs: number,
): Promise<Map<number, number>> {
  const powersW = new Map<number, number>();
  const rated = [{ fromMs: 0, powerW: station.ratedPowerW }];
  for (const { connectorId } of await findConnectors(db, station.id)) {
    if (connectorId === 0 || state.running.some((session) => session.connectorId === connectorId)) continue;
    const span = { connectorId, fromMs: nowMs, toMs: nowMs + IDLE_HORIZON_MS };
    const allowed = (isHeld(state.profiles, connectorId) ? allowedByCharger : allowedByOwner)(state, span);
    powersW.set(connectorId, Math.max(...lowest([allowed, rated], nowMs, Infinity).map(({ powerW }) => powerW)));
  }
  return powersW;
}

export function allowedNowW(
  state: PowerState,
  { connectorId, ratedPowerW }: Session,
  nowMs: number,
  by = allowedByOwner,
): number {
  return Math.min(ratedPowerW, powerAt(by(state, { connectorId, fromMs: nowMs, toMs: nowMs + 1 }), nowMs));
}

export async function findSiteLoads(
  db: Db,
  isOnline: (stationId: string) => boolean,
  locationId: string,
  nowMs: number,
): Promise<Load[]> {
  const loads: Load[] = [];
  for (const station of await findLocationStations(db, locationId)) {
    const { id: stationId } = station;
    const state = await findPowerState(db, stationId);
    for (const [connectorId, powerW] of await findIdlePowers(db, station, state, nowMs))
      loads.push({ stationId, connectorId, powerW, isFixed: true });
    for (const session of state.running) {
      const plan = await findPlan(db, session.id);
      const isFixed = !isOnline(stationId) || Boolean(plan?.refusal);
      const powerW = allowedNowW(state, session, nowMs, isFixed ? allowedByCharger : allowedByOwner);
      loads.push({ stationId, connectorId: session.connectorId, powerW, isFixed, needs: needsOf(plan, powerW, nowMs) });
    }
  }
  return loads.filter(({ powerW }) => powerW > 0);
}

function needsOf(plan: SessionPlan | undefined, mostW: number, nowMs: number): Period[] | undefined {
  const finishMs = plan ? plannedFinishMs(plan) : Infinity;
  if (!plan?.goal || finishMs === Infinity) return undefined;
  const untilMs = Math.max(plan.goal.deadlineMs, finishMs, nowMs + 1);
  const meanW = (energyWithinWh(plan.periods, nowMs, finishMs) * HOUR_MS) / (untilMs - nowMs);
  return [
    { fromMs: nowMs, powerW: Math.min(mostW, Math.ceil(meanW)) },
    { fromMs: untilMs, powerW: 0 },
  ];
}
