import { z } from "zod";
import { receiptSchema } from "../../../contract/receipts/receipt.ts";
import { MAX_POINTS } from "../../../domain/metering/progress.ts";
import { cardHint } from "../../../domain/sessions/card.ts";
import type { Session } from "../../../domain/sessions/session.ts";
import { paragraphs } from "../../../platform/line.ts";
import { addComment } from "../../../sessions/lifecycle/comments.ts";
import { receiptOf } from "../../../sessions/receipts/receipt.ts";
import { findComments } from "../../../store/sessions/comments.ts";
import { findSession, listSessions } from "../../../store/sessions/sessions.ts";
import { accessDenied, walletOf } from "../../caller.ts";
import { limitCardSearch } from "../../limit-card-search.ts";
import { type RequestById, route } from "../../route.ts";
import { commentList, commentSchema, commentView } from "../../schemas/comment.ts";
import { readingsSchema, readingsView } from "../../schemas/readings.ts";
import { sessionPage, sessionQuery, sessionSchema, sessionView, sessionViews } from "../../schemas/session.ts";
import type { Services } from "../../services.ts";

/** A session stays with the owner who was paid for it, also after the station has changed hands. */
async function getOwnedSession({ store }: Services, { caller, params }: RequestById): Promise<Session> {
  const session = await findSession(store.db, params.id);
  if (session?.owner !== walletOf(caller)) throw accessDenied(caller);
  return session;
}

export const ownerSessionRoutes = [
  route({
    method: "get",
    path: "/api/owner/sessions",
    summary: "Sessions at the signed-in owner's stations",
    access: "wallet",
    query: sessionQuery,
    reply: sessionPage,
    handle: async (services, { caller, query }) => {
      const owner = walletOf(caller);
      await limitCardSearch(services, owner, query.card);
      return sessionViews(services, await listSessions(services.store.db, { ...query, owner }));
    },
  }),
  route({
    method: "get",
    path: "/api/owner/sessions/{id}",
    summary: "A session at one of the signed-in owner's stations",
    access: "wallet",
    reply: sessionSchema.extend({
      cardHint: z.string().nullable().meta({ description: "The end of the number of the card that began it" }),
    }),
    handle: async (services, request) => {
      const session = await getOwnedSession(services, request);
      return { ...sessionView(services, session), cardHint: cardHint(session) };
    },
  }),
  route({
    method: "get",
    path: "/api/owner/sessions/{id}/readings",
    summary: `Its readings, thinned to ${MAX_POINTS}`,
    access: "wallet",
    reply: readingsSchema,
    handle: async (services, request) => readingsView(services.store.db, await getOwnedSession(services, request)),
  }),
  route({
    method: "get",
    path: "/api/owner/sessions/{id}/receipt",
    summary: "Its receipt, without the meter's signed records",
    access: "wallet",
    reply: receiptSchema,
    handle: async (services, request) =>
      receiptOf(services.store.db, await getOwnedSession(services, request), "owner"),
  }),
  route({
    method: "get",
    path: "/api/owner/sessions/{id}/comments",
    summary: "What the owner and their staff have told the operator about it",
    access: "wallet",
    reply: commentList,
    handle: async (services, request) => {
      const { id } = await getOwnedSession(services, request);
      return { items: (await findComments(services.store.db, id)).map(commentView) };
    },
  }),
  route({
    method: "post",
    path: "/api/owner/sessions/{id}/comments",
    summary: "Comment on a held session",
    access: "wallet",
    body: z.strictObject({
      text: paragraphs(1000).meta({ description: "The operator reads it. The driver does not" }),
    }),
    reply: commentSchema,
    status: 201,
    handle: async (services, request) => {
      const { caller, body } = request;
      const { id } = await getOwnedSession(services, request);
      const by = { author: caller.staff?.address ?? walletOf(caller), staffName: caller.staff?.name ?? null };
      return commentView(await addComment(services, { ...by, sessionId: id, text: body.text }));
    },
  }),
];
