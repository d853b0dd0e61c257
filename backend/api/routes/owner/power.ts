import { z } from "zod";
import { powerOverview, powerSchema } from "../../../stations/power/overview.ts";
import { route } from "../../route.ts";
import { requireStationOwner } from "./stations.ts";

export const powerRoute = route({
  method: "get",
  path: "/api/owner/stations/{id}/power",
  summary: "A station's limits and profiles, and the schedule that they add up to",
  access: "token",
  query: z.object({
    connectorId: z.coerce.number().int().min(0).max(1000).default(0).describe("0 for the whole station"),
    durationSeconds: z.coerce.number().int().min(1).max(604_800).default(86_400),
  }),
  reply: powerSchema,
  handle: async (services, { caller, params, query }) => {
    await requireStationOwner(services, caller, params.id);
    return powerOverview(services, params.id, query);
  },
});
