import { z } from "zod";
import { askEndpoint, checkedEndpoint } from "../../../vehicles/charge-endpoint.ts";
import { getVehicle } from "../../../vehicles/registry.ts";
import { estimateCharge, refreshStateOfCharge, setEndpoint } from "../../../vehicles/state-of-charge.ts";
import { type Caller, walletOf } from "../../caller.ts";
import { route } from "../../route.ts";
import { endpointRequest, percent, type VehicleView, vehicleSchema, vehicleView } from "../../schemas/vehicle.ts";
import type { Services } from "../../services.ts";
import { editVehicle } from "./vehicles.ts";

const PATH = "/api/customer/vehicles/{id}";

async function refreshVehicle(services: Services, caller: Caller, vehicleId: string): Promise<VehicleView> {
  const { db } = services.store;
  const { id, driver } = await getVehicle(db, walletOf(caller), vehicleId);
  await refreshStateOfCharge(services, id);
  return vehicleView(db, await getVehicle(db, driver, id), services.clock.nowMs());
}

export const stateOfChargeRoutes = [
  route({
    method: "put",
    path: `${PATH}/state-of-charge`,
    summary: "Say how full a vehicle is now",
    access: "wallet",
    body: z.strictObject({ percent }),
    reply: vehicleSchema,
    handle: (services, request) =>
      editVehicle(services, request, (tx, vehicle) => estimateCharge(services, tx, vehicle, request.body.percent)),
  }),
  route({
    method: "put",
    path: `${PATH}/charge-endpoint`,
    summary: "Set the URL that tells how full a vehicle is, and read it",
    access: "wallet",
    body: endpointRequest,
    reply: vehicleSchema,
    handle: async (services, request) => {
      const { id } = await editVehicle(services, request, (tx, it) => setEndpoint(services, tx, it, request.body));
      return refreshVehicle(services, request.caller, id);
    },
  }),
  route({
    method: "delete",
    path: `${PATH}/charge-endpoint`,
    summary: "Forget a vehicle's endpoint and its secret",
    access: "wallet",
    reply: vehicleSchema,
    handle: (services, request) =>
      editVehicle(services, request, (tx, vehicle) => setEndpoint(services, tx, vehicle, null)),
  }),
  route({
    method: "post",
    path: `${PATH}/charge-endpoint/test`,
    summary: "Try an endpoint's settings, and save nothing",
    access: "wallet",
    body: endpointRequest,
    reply: z.object({ percent: percent.nullable(), failure: z.string().nullable() }),
    handle: async ({ store, outbound }, { caller, params, body }) => {
      const { endpoint } = await getVehicle(store.db, walletOf(caller), params.id);
      return askEndpoint(outbound, checkedEndpoint(outbound, body, endpoint));
    },
  }),
  route({
    method: "post",
    path: `${PATH}/charge-endpoint/refresh`,
    summary: "Read a vehicle's endpoint now, unless it was read within a minute",
    access: "wallet",
    reply: vehicleSchema,
    handle: (services, { caller, params }) => refreshVehicle(services, caller, params.id),
  }),
];
