import { z } from "zod";
import { PLUG_TYPES } from "../../../domain/stations/plug.ts";
import { findPowerOffer, POWER_LIMITS } from "../../../stations/power/offer.ts";
import { scheduleSchema, scheduleView } from "../../../stations/power/views.ts";
import { getStation } from "../../../stations/settings.ts";
import { listLocations } from "../../../store/stations/locations.ts";
import { listStations } from "../../../store/stations/search.ts";
import { route } from "../../route.ts";
import { mapPage, page, searchQuery } from "../../schemas/common.ts";
import { locationSchema, locationView } from "../../schemas/location.ts";
import { stationSchema, stationView } from "../../schemas/station.ts";

const stationQuery = searchQuery
  .extend({
    plugType: z.enum(PLUG_TYPES).optional(),
    latitude: z.coerce.number().min(-90).max(90).optional(),
    longitude: z.coerce.number().min(-180).max(180).optional(),
  })
  .refine(
    (query) => (query.latitude === undefined) === (query.longitude === undefined),
    "give both latitude and longitude",
  );

const offerSchema = z.object({
  periods: scheduleSchema.describe("For a day from now. Where cars take turns, the mean power"),
  limitedBy: z.enum(POWER_LIMITS).nullable().describe("What holds it below the rated power, now or later"),
  sharedWith: z.int().describe("How many running charges share that limit"),
  leastPowerW: z.int().describe("The least that a car can draw. Below it, cars take turns at this power"),
});

export type PowerOfferView = z.input<typeof offerSchema>;

export const customerStationRoutes = [
  route({
    method: "get",
    path: "/api/customer/stations",
    summary: "Find stations by name, id, location or address, or the nearest to a position",
    access: "anyone",
    query: stationQuery,
    reply: page(stationSchema),
    handle: async (services, { query: { latitude, longitude, ...query } }) => {
      const near = latitude === undefined || longitude === undefined ? undefined : { latitude, longitude };
      return mapPage(await listStations(services.store.db, { ...query, near }), (station) =>
        stationView(services, station),
      );
    },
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
    path: "/api/customer/stations/{id}/power",
    summary: "The power that a charge would get if it began now",
    access: "anyone",
    query: z.object({ connectorId: z.coerce.number().int().min(1).max(1000).default(1) }),
    reply: offerSchema,
    handle: async ({ store: { db }, clock, chargers }, { params, query }) => {
      const station = await getStation(db, params.id);
      const { periods, leastW, ...limit } = await findPowerOffer(
        db,
        chargers.isOnline,
        station,
        query.connectorId,
        clock.nowMs(),
      );
      return { ...limit, periods: scheduleView(periods), leastPowerW: leastW };
    },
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
