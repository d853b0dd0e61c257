import { z } from "zod";
import { type CardLink, LINK_FAILURES, LINK_KINDS, LINK_RULES, linkState } from "../../../domain/sessions/card-link.ts";
import { line } from "../../../platform/line.ts";
import { beginCardLink, cancelCardLink, getCardLink } from "../../../vehicles/card-links.ts";
import { walletOf } from "../../caller.ts";
import { route } from "../../route.ts";
import { byId, stationId } from "../../schemas/common.ts";

const linkSchema = z.object({
  id: z.string(),
  state: z
    .enum(["present", "wait", "linked", "failed"])
    .meta({ description: "Tap or plug in only while it is `present`. It changes with time, so read it every second" }),
  count: z.int().meta({ description: "How often it has been presented on cue" }),
  needed: z.int(),
  cardId: z.string().nullable(),
  failure: z.enum(LINK_FAILURES).nullable(),
});

export type CardLinkView = z.input<typeof linkSchema>;

/** It does not say when the next cue comes, nor what has been read. */
function linkView(link: CardLink, nowMs: number): CardLinkView {
  const { id, count, cardId, kind } = link;
  const state = linkState(link, nowMs);
  const failure = state === "failed" ? (link.failure ?? "timedOut") : null;
  return { id, state, count, needed: LINK_RULES[kind].presentations, cardId, failure };
}

export const cardLinkRoutes = [
  route({
    method: "post",
    path: "/api/customer/card-links",
    summary: "Begin to link a card by tapping it at a charger, or a car by plugging it in",
    access: "wallet",
    body: z.strictObject({
      kind: z.enum(LINK_KINDS).default("rfid"),
      name: line(100),
      stationId,
      connectorId: z.int().min(1).max(1000).nullable().default(null).meta({ description: "Needed for a car" }),
      vehicleId: byId.shape.id.nullable().default(null).meta({ description: "The vehicle that it will stand for" }),
    }),
    reply: linkSchema,
    status: 201,
    handle: async (services, { caller, body }) =>
      linkView(await beginCardLink(services, walletOf(caller), body), services.clock.nowMs()),
  }),
  route({
    method: "get",
    path: "/api/customer/card-links/{id}",
    summary: "What to do next to link the card",
    access: "wallet",
    reply: linkSchema,
    handle: async ({ store, clock }, { caller, params }) =>
      linkView(await getCardLink(store.db, walletOf(caller), params.id), clock.nowMs()),
  }),
  route({
    method: "delete",
    path: "/api/customer/card-links/{id}",
    summary: "Give up linking the card",
    access: "wallet",
    reply: z.object({}),
    handle: (services, { caller, params }) => cancelCardLink(services, walletOf(caller), params.id).then(() => ({})),
  }),
];
