import { z } from "zod";
import type { Vehicle } from "../../../domain/vehicles/vehicle.ts";
import { listSessions } from "../../../store/sessions/sessions.ts";
import type { Tx } from "../../../store/store.ts";
import { listVehicles } from "../../../store/vehicles/vehicles.ts";
import { askEndpoint, checkedEndpoint } from "../../../vehicles/charge-endpoint.ts";
import { addVehicle, changeVehicle, getVehicle, removeVehicle } from "../../../vehicles/registry.ts";
import { estimateCharge, refreshStateOfCharge, setEndpoint } from "../../../vehicles/state-of-charge.ts";
import { type Caller, walletOf } from "../../caller.ts";
import { type RequestById, route } from "../../route.ts";
import { mapPage, page, searchQuery } from "../../schemas/common.ts";
import { driversSessionSchema, driversSessionView, sessionQuery } from "../../schemas/session.ts";
import {
  endpointRequest,
  newVehicle,
  percent,
  type VehicleView,
  vehicleChanges,
  vehicleSchema,
  vehicleView,
} from "../../schemas/vehicle.ts";
import type { Services } from "../../services.ts";
import { writeForDriver } from "../../write-for-driver.ts";

/** Changes one of the caller's vehicles, and returns its new view. */
function editVehicle(
  services: Services,
  { caller, params }: RequestById,
  edit: (tx: Tx, vehicle: Vehicle) => Promise<Vehicle>,
): Promise<VehicleView> {
  return writeForDriver(services, caller, async (tx, driver) => {
    const vehicle = await edit(tx, await getVehicle(tx.db, driver, params.id));
    return vehicleView(tx.db, vehicle, services.clock.nowMs());
  });
}

async function refreshVehicle(services: Services, caller: Caller, vehicleId: string): Promise<VehicleView> {
  const { db } = services.store;
  const { id, driver } = await getVehicle(db, walletOf(caller), vehicleId);
  await refreshStateOfCharge(services, id);
  return vehicleView(db, await getVehicle(db, driver, id), services.clock.nowMs());
}

export const customerVehicleRoutes = [
  route({
    method: "get",
    path: "/api/customer/vehicles",
    summary: "The signed-in driver's vehicles. Search by name, model, plate or MAC address",
    access: "wallet",
    query: searchQuery,
    reply: page(vehicleSchema),
    handle: async ({ store: { db }, clock }, { caller, query }) =>
      mapPage(await listVehicles(db, walletOf(caller), query), (vehicle) => vehicleView(db, vehicle, clock.nowMs())),
  }),
  route({
    method: "post",
    path: "/api/customer/vehicles",
    summary: "Add a vehicle",
    access: "wallet",
    body: newVehicle,
    reply: vehicleSchema,
    status: 201,
    handle: (services, { caller, body }) =>
      writeForDriver(services, caller, async (tx, driver) =>
        vehicleView(tx.db, await addVehicle(services, tx, driver, body), services.clock.nowMs()),
      ),
  }),
  route({
    method: "get",
    path: "/api/customer/vehicles/{id}",
    summary: "A vehicle",
    access: "wallet",
    reply: vehicleSchema,
    handle: async ({ store: { db }, clock }, { caller, params }) =>
      vehicleView(db, await getVehicle(db, walletOf(caller), params.id), clock.nowMs()),
  }),
  route({
    method: "patch",
    path: "/api/customer/vehicles/{id}",
    summary: "Change a vehicle. A list of ports or cards replaces the one before",
    access: "wallet",
    body: vehicleChanges,
    reply: vehicleSchema,
    handle: (services, request) =>
      editVehicle(services, request, (tx, vehicle) => changeVehicle(services, tx, vehicle, request.body)),
  }),
  route({
    method: "delete",
    path: "/api/customer/vehicles/{id}",
    summary: "Delete a vehicle with its ports and schedules. Its sessions stay",
    access: "wallet",
    reply: z.object({}),
    handle: (services, { caller, params }) =>
      writeForDriver(services, caller, async (tx, driver) => {
        await removeVehicle(services, tx, await getVehicle(tx.db, driver, params.id));
        return {};
      }),
  }),
  route({
    method: "get",
    path: "/api/customer/vehicles/{id}/sessions",
    summary: "A vehicle's sessions, also after it has been deleted",
    access: "wallet",
    query: sessionQuery,
    reply: page(driversSessionSchema),
    handle: async (services, { caller, params, query }) => {
      const { db } = services.store;
      const driver = walletOf(caller);
      const sessions = await listSessions(db, { ...query, driver, vehicleId: params.id });
      if (sessions.items.length === 0 && query.offset === 0) await getVehicle(db, driver, params.id);
      return mapPage(sessions, (session) => driversSessionView(services, session));
    },
  }),
  route({
    method: "put",
    path: "/api/customer/vehicles/{id}/state-of-charge",
    summary: "Say how full a vehicle is now",
    access: "wallet",
    body: z.strictObject({ percent }),
    reply: vehicleSchema,
    handle: (services, request) =>
      editVehicle(services, request, (tx, vehicle) => estimateCharge(services, tx, vehicle, request.body.percent)),
  }),
  route({
    method: "put",
    path: "/api/customer/vehicles/{id}/charge-endpoint",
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
    path: "/api/customer/vehicles/{id}/charge-endpoint",
    summary: "Forget a vehicle's endpoint and its secret",
    access: "wallet",
    reply: vehicleSchema,
    handle: (services, request) =>
      editVehicle(services, request, (tx, vehicle) => setEndpoint(services, tx, vehicle, null)),
  }),
  route({
    method: "post",
    path: "/api/customer/vehicles/{id}/charge-endpoint/test",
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
    path: "/api/customer/vehicles/{id}/charge-endpoint/refresh",
    summary: "Read a vehicle's endpoint now, unless it was read within a minute",
    access: "wallet",
    reply: vehicleSchema,
    handle: (services, { caller, params }) => refreshVehicle(services, caller, params.id),
  }),
];
