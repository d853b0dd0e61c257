import { startLoop } from "../../platform/loop.ts";
import { Problem } from "../../platform/problem.ts";
import { getStation } from "../../stations/settings.ts";
import { findConnectors } from "../../store/stations/stations.ts";
import type { LocalNetwork } from "../local-network.ts";
import type { Car } from "../virtual-charger/charge.ts";
import type { Fleet } from "./fleet.ts";

interface Place {
  stationId: string;
  connectorId: number;
}

/** The cars that visitors have plugged in. While one of them charges, and only then, the demo's clock runs fast. */
export type VisitorCars = ReturnType<typeof startVisitorCars>;

/**
 * A minute a second, in steps shorter than the margin that the cut-off leaves before the money runs out.
 * A planned night ends by its profile, and passes at twelve minutes a second.
 */
const STEP_SECONDS = { charge: 15, night: 180 };
type Pace = keyof typeof STEP_SECONDS;
const STEP_INTERVAL_MS = 250;
const CHARGE_HOURS = 20 / 60;
const CAR = { powerW: 150_000, batteryWh: 60_000 };

export function startVisitorCars(network: LocalNetwork, fleet: Fleet) {
  const { logger, store, changes } = network.app.services;
  const cars = new Map<string, Place & { hasBegun: boolean; pace: Pace }>();

  async function step(): Promise<boolean> {
    const online = fleet.ids();
    for (const [key, car] of cars) {
      const isCharging = online.includes(car.stationId) && fleet.charger(car.stationId).isCharging(car.connectorId);
      if (car.hasBegun && !isCharging) {
        cars.delete(key);
        changes.publish({ type: "station", id: car.stationId });
      }
      car.hasBegun = isCharging;
    }
    const steps = [...cars.values()].flatMap(({ hasBegun, pace }) => (hasBegun ? STEP_SECONDS[pace] : []));
    if (steps.length > 0) await fleet.advance(Math.min(...steps));
    return false;
  }

  return {
    /** A charge that is running there already keeps its car, and is sped up from now on. */
    async plugIn({ stationId, connectorId }: Place, pace: Pace = "charge") {
      const charger = fleet.charger(stationId);
      if (!fleet.ids().includes(stationId)) throw new Problem("conflict", "stationOffline", `${stationId} is offline.`);
      if (!(await findConnectors(store.db, stationId)).some((one) => one.connectorId === connectorId)) {
        throw new Problem("notFound", "unknownConnector", `${stationId} has no connector ${connectorId}.`);
      }
      const { ratedPowerW } = await getStation(store.db, stationId);
      const hasBegun = charger.isCharging(connectorId);
      if (!hasBegun) await charger.plugIn(connectorId, carFor(ratedPowerW));
      cars.set(`${connectorId} ${stationId}`, { stationId, connectorId, hasBegun, pace });
      changes.publish({ type: "station", id: stationId });
    },
    list: () => [...cars.values()].map(({ stationId, connectorId }) => ({ stationId, connectorId })),
    stop: startLoop({ name: "the fast clock", intervalMs: STEP_INTERVAL_MS, logger, step }).stop,
  };
}

/** It is full after the same time at any station. */
function carFor(ratedPowerW: number): Car {
  const missingWh = Math.min(CAR.powerW, ratedPowerW) * CHARGE_HOURS;
  return { ...CAR, stateOfChargePercent: 100 * (1 - missingWh / CAR.batteryWh) };
}
