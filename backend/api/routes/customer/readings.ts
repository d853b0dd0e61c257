import { MAX_POINTS } from "../../../domain/metering/progress.ts";
import { route } from "../../route.ts";
import { readingsSchema, readingsView } from "../../schemas/readings.ts";
import { getSessionAsDriverOrOwner } from "./sessions.ts";

export const customerReadingsRoute = route({
  method: "get",
  path: "/api/customer/sessions/{id}/readings",
  summary: `A session's readings, thinned to ${MAX_POINTS}, also for the station's owner`,
  access: "token",
  reply: readingsSchema,
  handle: async (services, { caller, params }) =>
    readingsView(services.store.db, (await getSessionAsDriverOrOwner(services, caller, params.id)).session),
});
