import { z } from "zod";
import { alertSchema, alertView } from "../../../stations/alert-view.ts";
import { clearAlert } from "../../../stations/alerts.ts";
import { listAlerts } from "../../../store/stations/alerts.ts";
import { route } from "../../route.ts";
import { byStationId, mapPage, page, pageQuery } from "../../schemas/common.ts";
import { getOwnedStation } from "./stations.ts";

export const alertRoutes = [
  route({
    method: "get",
    path: "/api/owner/stations/{id}/alerts",
    summary: "What is wrong at a station, or was, newest first",
    access: "token",
    query: pageQuery.extend({
      open: z.stringbool().optional().meta({ description: "`true` leaves out those that have been cleared" }),
    }),
    reply: page(alertSchema),
    changesWith: (change, { id }) => change.type === "station" && change.id === id,
    handle: async (services, request) => {
      const { id } = await getOwnedStation(services, request);
      return mapPage(await listAlerts(services.store.db, id, request.query), alertView);
    },
  }),
  route({
    method: "post",
    path: "/api/owner/stations/{id}/alerts/{alertId}/clear",
    summary: "Clear an alert that has been dealt with",
    access: "token",
    params: byStationId.extend({ alertId: z.coerce.number().int().min(1) }),
    reply: alertSchema,
    handle: async (services, request) => {
      const { id } = await getOwnedStation(services, request);
      return alertView(await clearAlert(services, id, request.params.alertId));
    },
  }),
];
