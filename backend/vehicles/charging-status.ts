import { resolveFlag } from "../accounts/flags/resolve.ts";
import type { Vehicle } from "../domain/vehicles/vehicle.ts";
import type { Oracle } from "../sessions/oracle.ts";
import { getTariff } from "../store/chain/tariffs.ts";
import { findStationLocation } from "../store/stations/locations.ts";
import { findStation } from "../store/stations/stations.ts";
import { findLastAction } from "../store/vehicles/charge-actions.ts";
import { findPlan } from "../store/vehicles/plans.ts";
import { capabilitiesOf, findInterventions } from "./interventions.ts";
import { findWhereabouts } from "./pairing.ts";
import { percentAfter } from "./smart/goal.ts";
import { type ChargingState, stateOf, summarizePlan } from "./smart/status.ts";

/** Where a vehicle is plugged in, why it is charging or not, and the plan of its current or last session. */
export async function findChargingStatus(oracle: Oracle, vehicle: Vehicle) {
  const { db } = oracle.store;
  const nowMs = oracle.clock.nowMs();
  const whereabouts = await findWhereabouts(db, vehicle.id);
  const { pairing, live, latest } = whereabouts;
  const [plan, tariff] = latest ? [await findPlan(db, latest.id), await getTariff(db, latest.tariffId)] : [];
  const station = pairing && (await findStation(db, pairing.stationId));
  const interventions = await findInterventions(oracle, vehicle, whereabouts, plan);
  const isSmartChargingOn = await resolveFlag(db, "smartCharging", { stationId: station?.id, user: vehicle.driver });
  const withoutSession = pairing ? "pluggedIn" : "unplugged";
  const state: ChargingState = live && tariff ? stateOf(live, plan, tariff, nowMs) : withoutSession;
  // A state of charge that was reported after the session ended is newer than the session's.
  const isNewest = latest && (live || (vehicle.reported?.atMs ?? 0) < (latest.endedAtMs ?? 0));
  const estimatedPercent = latest && plan?.goal ? percentAfter(plan.goal, latest.usage.energyWh) : null;
  return {
    nowMs,
    state,
    interventions,
    capabilities: capabilitiesOf(interventions, whereabouts, isSmartChargingOn),
    percent: isNewest ? (latest.stateOfChargePercent ?? estimatedPercent) : null,
    chargeRateW: state.startsWith("waiting") ? 0 : (live?.powerW ?? null),
    charger: station && { station, connectorId: pairing.connectorId, isOnline: oracle.chargers.isOnline(station.id) },
    location: station && (await findStationLocation(db, station.id)),
    session: latest,
    plan: latest && plan && tariff && summarizePlan(latest, plan, tariff, nowMs),
    lastAction: await findLastAction(db, vehicle.id),
  };
}
