import { getStation } from "../../../stations/settings.ts";
import { listLocations } from "../../../store/stations/locations.ts";
import { listStations } from "../../../store/stations/stations.ts";
import { route } from "../../route.ts";
import { byStationId, page, searchQuery } from "../../schemas/common.ts";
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
    handle: async (services, { query }) => {
      const { items, hasMore } = await listStations(services.store.db, query);
      return { items: await Promise.all(items.map((station) => stationView(services, station))), hasMore };
    },
  }),
  route({
    method: "get",
    path: "/api/customer/stations/{id}",
    summary: "A station's price and availability",
    access: "anyone",
    params: byStationId,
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
    handle: async ({ store }, { query }) => {
      const { items, hasMore } = await listLocations(store.db, query);
      return { items: items.map(locationView), hasMore };
    },
  }),
];
