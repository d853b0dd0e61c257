import { getStation } from "../../../stations/settings.ts";
import { listStations } from "../../../store/stations.ts";
import { route } from "../../route.ts";
import { byStationId, page } from "../../schemas/common.ts";
import { stationQuery, stationSchema, stationView } from "../../schemas/station.ts";

export const customerStationRoutes = [
  route({
    method: "get",
    path: "/api/customer/stations",
    summary: "Find stations",
    access: "anyone",
    query: stationQuery,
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
];
