import { z } from "zod";
import { walletOf } from "../../api/caller.ts";
import { route } from "../../api/route.ts";
import { byId } from "../../api/schemas/common.ts";
import { nextTimeOfDayMs } from "../../domain/time/wall-time.ts";
import { Problem } from "../../platform/problem.ts";
import { findVehicleCards } from "../../store/sessions/cards.ts";
import { findLiveSessions } from "../../store/sessions/sessions.ts";
import { getVehicle } from "../../vehicles/registry.ts";
import type { Fleet } from "./fleet.ts";
import { GARAGE } from "./stations.ts";
import type { VisitorCars } from "./visitor-cars.ts";

const PLACE = { stationId: GARAGE.id, connectorId: 1 };
const ARRIVAL = { time: "18:00", latestMs: 2 * 3600_000, percent: 30 };
const USUAL_BATTERY_WH = 60_000;

export function nightRoute(ready: Promise<{ fleet: Fleet; cars: VisitorCars }>) {
  return route({
    method: "post",
    path: "/api/demo/nights",
    summary: "Move the clock to the evening, and plug one of the signed-in driver's vehicles in at the shared garage",
    access: "wallet",
    body: z.object({ vehicleId: byId.shape.id }),
    reply: z.object({}),
    status: 201,
    handle: async ({ store: { db }, clock }, { caller, body }) => {
      const { fleet, cars } = await ready;
      const vehicle = await getVehicle(db, walletOf(caller), body.vehicleId);
      const card = (await findVehicleCards(db, [vehicle.id])).find(
        ({ kind, blocked }) => kind !== "contract" && !blocked,
      );
      if (!card) throw new Problem("conflict", "addPort", "First give the vehicle a charging port or a card.");
      // The jump in time would take any other charge far past its budget.
      for (const id of fleet.ids()) {
        if ((await findLiveSessions(db, id)).some(({ status }) => status === "starting" || status === "charging"))
          throw new Problem("conflict", "connectorBusy", "Another car is charging on the demo's clock. Let it finish.");
      }

      const arrivalMs = nextTimeOfDayMs(ARRIVAL.time, GARAGE.timeZone, clock.nowMs() - ARRIVAL.latestMs);
      await fleet.advance(Math.max(0, Math.ceil((arrivalMs - clock.nowMs()) / 1000)));
      const charger = fleet.charger(GARAGE.id);
      await charger.plugIn(PLACE.connectorId, {
        powerW: vehicle.maxAcPowerW ?? GARAGE.ratedPowerW,
        batteryWh: vehicle.batteryWh ?? USUAL_BATTERY_WH,
        stateOfChargePercent: ARRIVAL.percent,
      });
      if (!(await charger.tap(PLACE.connectorId, card.token))) {
        await charger.unplug(PLACE.connectorId);
        throw new Problem("conflict", "cardRefused", "The charger refused it. Check that your deposit has room.");
      }
      // The first sample and then the plan must exist before the clock speeds up.
      await charger.tick();
      await fleet.advance(0);
      await cars.plugIn(PLACE, "night");
      return {};
    },
  });
}
