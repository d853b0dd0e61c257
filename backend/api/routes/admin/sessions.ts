import { z } from "zod";
import { line } from "../../../platform/line.ts";
import { withinContractLimits } from "../../../sessions/lifecycle/conclude.ts";
import { decide, getSession } from "../../../sessions/lifecycle/requests.ts";
import { getTariff } from "../../../store/chain/tariffs.ts";
import { findComments } from "../../../store/sessions/comments.ts";
import { listOrphans } from "../../../store/sessions/messages.ts";
import { listSessions } from "../../../store/sessions/sessions.ts";
import { route } from "../../route.ts";
import { commentList, commentView } from "../../schemas/comment.ts";
import { address, iso, mapPage, page, pageQuery, timeText, wire } from "../../schemas/common.ts";
import { sessionPage, sessionQuery, sessionSchema, sessionView, sessionViews } from "../../schemas/session.ts";
import { tariffSchema, usageSchema } from "../../schemas/tariff.ts";

const note = line(500).optional().meta({ description: "Shown on the driver's receipt" });

const decisionSchema = z.discriminatedUnion("action", [
  z.strictObject({ action: z.enum(["accept", "waive"]), note }),
  z.strictObject({ action: z.literal("change"), usage: z.strictObject(usageSchema.shape).partial(), note }),
]);

const orphanSchema = z.object({
  id: z.int(),
  stationId: z.string(),
  receivedAt: timeText,
  transactionId: z.string().nullable(),
  timestamp: z.string().nullable().meta({ description: "As the charger wrote it" }),
  registerWh: z.string().nullable(),
});

const termsSchema = z.object({
  tariff: tariffSchema,
  maxEnergyWh: z.int(),
  maxSeconds: z.int().meta({ description: "Charging and idle together" }),
});

const MAX_USAGE = { energyWh: 2 ** 32 - 1, offPeakWh: 0, chargingSeconds: 2 ** 32 - 1, idleSeconds: 0 };

export type TermsView = z.input<typeof termsSchema>;
export type DecisionBody = z.input<typeof decisionSchema>;
export type OrphanView = z.input<typeof orphanSchema>;

export const adminSessionRoutes = [
  route({
    method: "get",
    path: "/api/admin/sessions",
    summary: "All sessions; by status, those that are held or unfunded",
    access: "operator",
    query: sessionQuery.extend({ driver: address.optional(), owner: address.optional() }),
    reply: sessionPage,
    handle: async (services, { query }) => sessionViews(services, await listSessions(services.store.db, query)),
  }),
  route({
    method: "get",
    path: "/api/admin/sessions/{id}",
    summary: "Any session",
    access: "operator",
    reply: sessionSchema,
    handle: async (services, { params }) => sessionView(services, await getSession(services.store.db, params.id)),
  }),
  route({
    method: "get",
    path: "/api/admin/sessions/{id}/terms",
    summary: "For changing a proposal: the session's tariff, and the most usage that the contract would accept now",
    access: "operator",
    reply: termsSchema,
    handle: (services, { params }) =>
      services.store.write(async (tx) => {
        const session = await getSession(tx.db, params.id);
        const max = await withinContractLimits(services, tx, session, MAX_USAGE);
        const tariff = { id: session.tariffId, ...wire(await getTariff(tx.db, session.tariffId)) };
        return { tariff, maxEnergyWh: max.energyWh, maxSeconds: max.chargingSeconds };
      }),
  }),
  route({
    method: "get",
    path: "/api/admin/sessions/{id}/comments",
    summary: "What the station's owner has said about a held session",
    access: "operator",
    reply: commentList,
    handle: async ({ store: { db } }, { params }) => ({
      items: (await findComments(db, (await getSession(db, params.id)).id)).map(commentView),
    }),
  }),
  route({
    method: "post",
    path: "/api/admin/sessions/{id}/decide",
    summary: "Accept, change or waive a held session's proposal",
    access: "operator",
    body: decisionSchema,
    reply: sessionSchema,
    auditSubject: async (services, { params }) => sessionView(services, await getSession(services.store.db, params.id)),
    handle: async (services, { params, body }) => sessionView(services, await decide(services, params.id, body)),
  }),
  route({
    method: "get",
    path: "/api/admin/orphans",
    summary: "Stops that belong to no session",
    access: "operator",
    query: pageQuery,
    reply: page(orphanSchema),
    handle: async ({ store }, { query }) =>
      mapPage(await listOrphans(store.db, query), ({ id, stationId, message }) => ({
        id,
        stationId,
        receivedAt: iso(message.receivedAtMs),
        transactionId: message.transactionId ?? null,
        timestamp: message.timestamp ?? null,
        registerWh: message.registerWh ?? null,
      })),
  }),
];
