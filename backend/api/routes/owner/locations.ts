import { z } from "zod";
import { line } from "../../../platform/line.ts";
import { listLocations } from "../../../store/stations/locations.ts";
import { listSchedules } from "../../../store/vehicles/schedules.ts";
import { addLocation, changeLocation, getLocation, removeLocation } from "../../../vehicles/locations.ts";
import { walletOf } from "../../caller.ts";
import { type RequestById, route } from "../../route.ts";
import { mapPage, page, pageQuery, searchQuery, stationId, timeZone } from "../../schemas/common.ts";
import { type OwnedLocationView, ownedLocationSchema, ownedLocationView } from "../../schemas/location.ts";
import { expectedVisitSchema, expectedVisitView } from "../../schemas/schedule.ts";
import type { Services } from "../../services.ts";

const changesSchema = z
  .strictObject({
    name: line(100),
    address: line(200).nullable(),
    latitude: z.number().min(-90).max(90).nullable(),
    longitude: z.number().min(-180).max(180).nullable(),
    timeZone,
    powerLimitW: z.int().min(1000).max(1e9).nullable().meta({ description: "What its stations may draw together" }),
    stationIds: z.array(stationId).max(500).meta({ description: "All its stations. One that is elsewhere moves here" }),
  })
  .partial();

export type LocationChanges = z.input<typeof changesSchema>;

async function readLocation({ store: { db } }: Services, { caller, params }: RequestById): Promise<OwnedLocationView> {
  return ownedLocationView(db, await getLocation(db, walletOf(caller), params.id));
}

export const ownerLocationRoutes = [
  route({
    method: "get",
    path: "/api/owner/locations",
    summary: "The signed-in owner's locations",
    access: "wallet",
    query: searchQuery,
    reply: page(ownedLocationSchema),
    handle: async ({ store: { db } }, { caller, query }) =>
      mapPage(await listLocations(db, { ...query, owner: walletOf(caller) }), (location) =>
        ownedLocationView(db, location),
      ),
  }),
  route({
    method: "post",
    path: "/api/owner/locations",
    summary: "Add a location",
    access: "wallet",
    body: changesSchema.required({ name: true }),
    reply: ownedLocationSchema,
    status: 201,
    handle: (services, { caller, body }) =>
      services.store.write(async (tx) =>
        ownedLocationView(tx.db, await addLocation(services, tx, walletOf(caller), body)),
      ),
  }),
  route({
    method: "get",
    path: "/api/owner/locations/{id}",
    summary: "A location, with its stations",
    access: "wallet",
    reply: ownedLocationSchema,
    handle: readLocation,
  }),
  route({
    method: "patch",
    path: "/api/owner/locations/{id}",
    summary: "Change a location, its power limit or its stations",
    access: "wallet",
    body: changesSchema,
    reply: ownedLocationSchema,
    auditSubject: readLocation,
    handle: (services, { caller, params, body }) =>
      services.store.write(async (tx) => {
        const location = await getLocation(tx.db, walletOf(caller), params.id);
        return ownedLocationView(tx.db, await changeLocation(services, tx, location, body));
      }),
  }),
  route({
    method: "delete",
    path: "/api/owner/locations/{id}",
    summary: "Delete a location. Its stations stay",
    access: "wallet",
    reply: z.object({}),
    auditSubject: readLocation,
    handle: (services, { caller, params }) =>
      services.store.write(async (tx) => {
        await removeLocation(services, tx, await getLocation(tx.db, walletOf(caller), params.id));
        return {};
      }),
  }),
  route({
    method: "get",
    path: "/api/owner/locations/{id}/schedules",
    summary: "The charges that drivers plan at a location, without who they are",
    access: "wallet",
    query: pageQuery,
    reply: page(expectedVisitSchema),
    handle: async ({ store: { db }, clock }, { caller, params, query }) => {
      const { id } = await getLocation(db, walletOf(caller), params.id);
      const { items, hasMore } = await listSchedules(db, {
        ...query,
        locationId: id,
        enabled: true,
        comingAtMs: clock.nowMs(),
      });
      return { items: items.flatMap((schedule) => expectedVisitView(schedule, clock.nowMs()) ?? []), hasMore };
    },
  }),
];
