import { z } from "zod";
import { MAX_POINTS, progress } from "../../../domain/metering/progress.ts";
import { meteringContext } from "../../../sessions/lifecycle/observe.ts";
import { findMessages } from "../../../store/sessions/messages.ts";
import { route } from "../../route.ts";
import { amountText, iso, timeText } from "../../schemas/common.ts";
import { getSessionAsDriverOrOwner } from "./sessions.ts";

const readingSchema = z.object({
  at: timeText,
  energyWh: z.int().meta({ description: "Since the session began" }),
  registerWh: z.number().meta({ description: "The meter's own count, with any fall or jump that is not billed" }),
  powerW: z.number().nullable().meta({ description: "As reported, or else the mean since the reading before" }),
  cost: amountText.meta({ description: "The price up to here, within the session's budget" }),
});

export type ReadingView = z.input<typeof readingSchema>;

export const customerReadingsRoute = route({
  method: "get",
  path: "/api/customer/sessions/{id}/readings",
  summary: `A session's readings, thinned to ${MAX_POINTS}, also for the station's owner`,
  access: "token",
  reply: z.object({ items: z.array(readingSchema).max(MAX_POINTS) }),
  handle: async (services, { caller, params }) => {
    const { db } = services.store;
    const { session } = await getSessionAsDriverOrOwner(services, caller, params.id);
    const points = progress(await findMessages(db, session.id), await meteringContext(db, session), session.budget);
    return { items: points.map(({ atMs, cost, ...point }) => ({ at: iso(atMs), ...point, cost: String(cost) })) };
  },
});
