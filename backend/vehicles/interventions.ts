import type { SessionPlan } from "../domain/vehicles/plan.ts";
import type { Vehicle } from "../domain/vehicles/vehicle.ts";
import type { Oracle } from "../sessions/oracle.ts";
import { findVehicleCards } from "../store/sessions/cards.ts";
import type { Whereabouts } from "./pairing.ts";
import { findFundsProblem } from "./remote-start.ts";
import { findChargeRequest } from "./smart/goal.ts";

export interface Intervention {
  code: string;
  detail: string;
}

const FUNDS = ["topUpDeposit", "raiseSessionCap", "raiseDailyCap"];
const OBSTACLES = {
  startCharging: ["addPort", "chargerOffline", ...FUNDS],
  stopCharging: ["chargerOffline"],
  smartCharging: ["addPort", "giveBatterySize", "giveStateOfCharge", "chargerOffline", "chargerRefusesPlans"],
};

/** What the driver must do, or know, for the vehicle to be charged as requested. */
export async function findInterventions(
  { store: { db }, chargers, clock }: Oracle,
  vehicle: Vehicle,
  { pairing, live }: Whereabouts,
  plan: SessionPlan | undefined,
): Promise<Intervention[]> {
  const found: Intervention[] = [];
  const add = (code: string, detail: string): number => found.push({ code, detail });
  const nowMs = clock.nowMs();
  if (!live && (await findVehicleCards(db, [vehicle.id])).every(({ blocked }) => blocked))
    add("addPort", "Chargers cannot recognise this vehicle. Give it a charging port's MAC address, or a card.");
  if (vehicle.batteryWh === null) add("giveBatterySize", "To charge to a target, give the battery's size.");

  // A running session is short of money only if its plan says so.
  if (!live || plan?.shortfall?.cause === "budget") {
    const problem = await findFundsProblem(db, vehicle.driver, (live?.budget ?? 0n) + 1n, nowMs, live?.budget);
    const again = live ? " A session keeps the budget that it began with, so then stop and start again." : "";
    if (problem) add(problem.code, problem.message + again);
  }

  const stationId = pairing?.stationId ?? live?.stationId;
  if (stationId && !chargers.isOnline(stationId))
    add(
      "chargerOffline",
      "The charger is offline. It keeps to any plan that it has, and hears of changes when it is back.",
    );
  else if (live && plan?.refusal && plan.refusal.count > 1)
    add("chargerRefusesPlans", `The charger did not take the plan. ${plan.refusal.message}`);

  const isUnplanned = live?.status === "charging" && !plan?.goal && !live.control.isChargeNow;
  if (isUnplanned && live.stateOfChargePercent === null && (await findChargeRequest(db, vehicle, live, nowMs))) {
    const isJustGiven = (vehicle.reported?.atMs ?? 0) > live.createdAtMs;
    if (!isJustGiven)
      add("giveStateOfCharge", "The charger does not say how full the battery is. Tell us, and we can plan.");
  }
  return found;
}

/** Whether each action is possible, with the interventions that block it. */
export function capabilitiesOf(interventions: Intervention[], { live }: Whereabouts, isSmartChargingOn: boolean) {
  const capability = (obstacles: string[]) => {
    // A session that is under way is paid for.
    const codes = interventions.map(({ code }) => code).filter((code) => !(live && FUNDS.includes(code)));
    const blocking = codes.filter((code) => obstacles.includes(code));
    return { isCapable: blocking.length === 0, interventions: blocking };
  };
  const smartCharging = capability(OBSTACLES.smartCharging);
  return {
    startCharging: capability(OBSTACLES.startCharging),
    stopCharging: capability(OBSTACLES.stopCharging),
    smartCharging: { ...smartCharging, isCapable: smartCharging.isCapable && isSmartChargingOn },
  };
}
