import { z } from "zod";
import { Problem } from "../../../platform/problem.ts";
import { findActions } from "../../../store/vehicles/charge-actions.ts";
import { commandVehicle, setChargeNow, stopVehicleDirectly } from "../../../vehicles/actions.ts";
import { getVehicle } from "../../../vehicles/registry.ts";
import { walletOf } from "../../caller.ts";
import { route } from "../../route.ts";
import { actionSchema, actionView } from "../../schemas/charge-action.ts";
import { chargingSchema, chargingView } from "../../schemas/charging.ts";
import { byId } from "../../schemas/common.ts";
import { writeForDriver } from "../../write-for-driver.ts";

function chargeNowRoute(method: "put" | "delete", summary: string) {
  return route({
    method,
    summary,
    path: "/api/customer/vehicles/{id}/charge-now",
    access: "wallet",
    reply: chargingSchema,
    handle: async (services, { caller, params }) => {
      const vehicle = await getVehicle(services.store.db, walletOf(caller), params.id);
      await writeForDriver(services, caller, (tx) => setChargeNow(services, tx, vehicle, method === "put"));
      return chargingView(services, vehicle);
    },
  });
}

export const chargingRoutes = [
  route({
    method: "get",
    path: "/api/customer/vehicles/{id}/charging",
    summary: "Where a vehicle is plugged in, why it is charging or not, its plan and its saving",
    access: "wallet",
    reply: chargingSchema,
    handle: async (services, { caller, params }) =>
      chargingView(services, await getVehicle(services.store.db, walletOf(caller), params.id)),
  }),
  route({
    method: "post",
    path: "/api/customer/vehicles/{id}/actions",
    summary: "Start or stop a vehicle's charging, through the charger that it is plugged into",
    access: "wallet",
    body: z.strictObject({ kind: actionSchema.shape.kind }),
    reply: actionSchema,
    status: 201,
    handle: (services, { caller, params, body }) =>
      writeForDriver(services, caller, async (tx, driver) => {
        const vehicle = await getVehicle(tx.db, driver, params.id);
        return actionView(tx.db, await commandVehicle(services, tx, vehicle, body.kind));
      }).catch(async (error: unknown) => {
        const { db } = services.store;
        if (body.kind !== "stop") throw error;
        return actionView(db, await stopVehicleDirectly(services, await getVehicle(db, walletOf(caller), params.id)));
      }),
  }),
  route({
    method: "get",
    path: "/api/customer/vehicles/{id}/actions/{actionId}",
    summary: "How far one of a vehicle's last 50 actions is",
    access: "wallet",
    params: byId.extend({ actionId: byId.shape.id }),
    reply: actionSchema,
    handle: async ({ store: { db } }, { caller, params }) => {
      const vehicle = await getVehicle(db, walletOf(caller), params.id);
      const action = (await findActions(db, vehicle.id)).find(({ id }) => id === params.actionId);
      if (!action) throw new Problem("notFound", "unknownAction", "The vehicle has no such action.");
      return actionView(db, action);
    },
  }),
  chargeNowRoute("put", "Charge to the target at once, whatever the price"),
  chargeNowRoute("delete", "Return to the plan"),
];
