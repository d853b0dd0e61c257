import type { Address } from "viem";
import { z } from "zod";
import { DAY_MS } from "../../domain/time/units.ts";
import { listSessions, type SessionFilter } from "../../store/sessions/sessions.ts";
import { listRequests } from "../../store/stations/admission-requests.ts";
import { findAlertedStations } from "../../store/stations/attention.ts";
import { walletOf } from "../caller.ts";
import { route } from "../route.ts";
import type { Services } from "../services.ts";

/** Counting stops here, so that it costs the same on a network of any size. */
const COUNTED = { limit: 50, offset: 0 };
const MAX_STATIONS = 5;
const UNFUNDED_DAYS = 7;

const tally = z.object({
  count: z.int(),
  hasMore: z.boolean().meta({ description: "There are more than were counted" }),
});
const attentionSchema = z.object({
  held: tally,
  unfunded: tally.meta({ description: `Of the last ${UNFUNDED_DAYS} days, free charges aside` }),
  alerts: z.object({
    stations: z.array(z.object({ id: z.string(), name: z.string(), openAlerts: z.int() })),
    hasMore: z.boolean(),
  }),
});

export type AttentionView = z.input<typeof attentionSchema>;

function tallyOf({ items, hasMore }: { items: unknown[]; hasMore: boolean }): z.input<typeof tally> {
  return { count: items.length, hasMore };
}

async function attentionView({ store: { db }, clock }: Services, owner?: Address): Promise<AttentionView> {
  const count = async (filter: SessionFilter): Promise<z.input<typeof tally>> =>
    tallyOf(await listSessions(db, { ...filter, ...COUNTED, owner, sort: "createdAt", order: "desc" }));
  const stations = await findAlertedStations(db, owner, MAX_STATIONS + 1);
  return {
    held: await count({ status: "held" }),
    unfunded: await count({ status: "unfunded", free: false, from: clock.nowMs() - UNFUNDED_DAYS * DAY_MS }),
    alerts: { stations: stations.slice(0, MAX_STATIONS), hasMore: stations.length > MAX_STATIONS },
  };
}

export const attentionRoutes = [
  route({
    method: "get",
    path: "/api/owner/attention",
    summary: "What needs attention at the signed-in owner's stations",
    access: "wallet",
    reply: attentionSchema,
    handle: (services, { caller }) => attentionView(services, walletOf(caller)),
  }),
  route({
    method: "get",
    path: "/api/admin/attention",
    summary: "What needs attention in the network",
    access: "operator",
    reply: attentionSchema.extend({ admissions: tally.meta({ description: "Requests that wait for the registrar" }) }),
    handle: async (services) => ({
      ...(await attentionView(services)),
      admissions: tallyOf(await listRequests(services.store.db, { ...COUNTED, status: "pending" })),
    }),
  }),
];
