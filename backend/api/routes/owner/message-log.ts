import { z } from "zod";
import { findLoggedActions, listLogEntries } from "../../../store/stations/message-log.ts";
import { route } from "../../route.ts";
import { iso, page, pageQuery, timeText } from "../../schemas/common.ts";
import { getOwnedStation } from "./stations.ts";

const direction = z.enum(["in", "out"]).meta({ description: "`in` is from the charger" });

const entrySchema = z.object({
  id: z.int(),
  at: timeText,
  direction,
  kind: z.enum(["call", "result", "error", "other"]),
  action: z.string().nullable().meta({ description: "For a reply, that of its call" }),
  text: z.string().meta({ description: "The frame, with its secrets masked" }),
  skippedBefore: z.int().meta({ description: "How many frames just before it were left out under load" }),
});

const logSchema = page(entrySchema).extend({
  actions: z.array(z.string()).meta({ description: "All in this station's log" }),
});

export type MessageLogView = z.input<typeof logSchema>;

export const messageLogRoute = route({
  method: "get",
  path: "/api/owner/stations/{id}/messages",
  summary: "The OCPP messages from and to a station's charger, newest first",
  access: "token",
  query: pageQuery.extend({
    search: z.string().max(100).optional().meta({ description: "A part of the text or action, in any case" }),
    action: z.string().max(64).optional(),
    direction: direction.optional(),
    routine: z.stringbool().optional().meta({ description: "`false` leaves out heartbeats and periodic readings" }),
    before: z.coerce
      .number()
      .int()
      .min(1)
      .optional()
      .meta({ description: "An entry's id: pages that new ones do not shift" }),
  }),
  reply: logSchema,
  changesWith: (change, { id }) => change.type === "messageLog" && change.id === id,
  handle: async (services, request) => {
    const { db } = services.store;
    const { id: stationId } = await getOwnedStation(services, request);
    services.changes.publish({ type: "messageLogWatch", id: stationId });
    const { items, hasMore } = await listLogEntries(db, stationId, request.query);
    return {
      items: items.map(({ id, atMs, direction, kind, action, text, skippedBefore }) => ({
        id,
        at: iso(atMs),
        direction,
        kind,
        action,
        text,
        skippedBefore,
      })),
      hasMore,
      actions: await findLoggedActions(db, stationId),
    };
  },
});
