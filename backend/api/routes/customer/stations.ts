import { getStation } from "../../../stations/settings.ts";
import { listLocations } from "../../../store/stations/locations.ts";
import { listStations } from "../../../store/stations/stations.ts";
import { route } from "../../route.ts";
import { mapPage, page, searchQuery } from "../../schemas/common.ts";
import { locationSchema, locationView } from "../../schemas/location.ts";
import { stationSchema, stationView } from "../../schemas/station.ts";

export const customerStationRoutes = [
  route({
    method: "get",
    path: "/api/customer/stations",
    summary: "Find stations",
    access: "anyone",
    query: searchQuery,
    reply: page(stationSchema),
    handle: async (services, { query }) =>
      mapPage(await listStations(services.store.db, query), (station) => stationView(services, station)),
  }),
  route({
    method: "get",
    path: "/api/customer/stations/{id}",
    summary: "A station's price and availability",
    access: "anyone",
    reply: stationSchema,
    handle: async (services, { params }) => stationView(services, await getStation(services.store.db, params.id)),
  }),
  route({
    method: "get",
    path: "/api/customer/locations",
    summary: "Find locations by name or address",
    access: "anyone",
    query: searchQuery,
    reply: page(locationSchema),
    handle: async ({ store }, { query }) => mapPage(await listLocations(store.db, query), locationView),
  }),
];
