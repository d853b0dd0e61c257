import { z } from "zod";
import { EVENT_TYPES } from "../../domain/sessions/event-types.ts";
import {
  addWebhook,
  changeWebhook,
  getWebhook,
  pingWebhook,
  redeliver,
  removeWebhook,
  rotateSecret,
} from "../../notifications/webhooks/endpoints.ts";
import type { Envelope } from "../../notifications/webhooks/queue.ts";
import { type Delivery, listDeliveries } from "../../store/notifications/webhook-deliveries.ts";
import { listWebhooks, type Subscriber, type Webhook } from "../../store/notifications/webhooks.ts";
import { type Caller, hasScope, walletOf } from "../caller.ts";
import { type RequestById, route } from "../route.ts";
import { byId, mapPage, page, pageQuery } from "../schemas/common.ts";
import type { SessionView } from "../schemas/session.ts";
import {
  deliverySchema,
  deliveryStatus,
  deliveryView,
  type WebhookView,
  webhookEvents,
  webhookSchema,
  webhookView,
  webhookWithSecret,
} from "../schemas/webhook.ts";
import type { Services } from "../services.ts";

const url = z.string().meta({ description: "http or https, and not a private address" });
const withSecret = (webhook: Webhook): z.input<typeof webhookWithSecret> => ({
  ...webhookView(webhook),
  secret: webhook.secret,
});

/** An event's body shows a session or a station. A token that may write can have it sent anywhere, so it may read it. */
function mayReadBody(caller: Caller, { type, body }: Delivery): boolean {
  if (caller.isOperator || hasScope(caller, "webhooks:write") || !EVENT_TYPES.some((one) => one === type)) return true;
  const { data }: Envelope<string, Partial<SessionView>> = JSON.parse(body);
  const isDriver = data.driver === caller.address;
  const isOwner = !isDriver || data.owner === caller.address;
  return (isDriver && hasScope(caller, "customer:read")) || (isOwner && hasScope(caller, "owner:read"));
}

function routesFor(base: "/api/webhooks" | "/api/admin/webhooks", access: "wallet" | "operator") {
  const whose = access === "wallet" ? "the signed-in wallet's" : "the operator's";
  const subscriberOf = (caller: Caller): Subscriber => (access === "wallet" ? walletOf(caller) : "operator");
  const owned = (caller: Caller, { id }: { id: string }): Pick<Webhook, "id" | "subscriber"> => ({
    id,
    subscriber: subscriberOf(caller),
  });
  const one = { path: `${base}/{id}`, access, reply: webhookSchema } as const;
  const show = async ({ store }: Services, { caller, params }: RequestById): Promise<WebhookView> =>
    webhookView(await getWebhook(store.db, owned(caller, params)));
  return [
    route({
      method: "get",
      path: base,
      access,
      query: pageQuery,
      reply: page(webhookSchema),
      summary: `List ${whose} webhooks`,
      handle: async ({ store }, { caller, query }) =>
        mapPage(await listWebhooks(store.db, subscriberOf(caller), query), webhookView),
    }),
    route({
      method: "post",
      path: base,
      access,
      reply: webhookWithSecret,
      status: 201,
      summary: `Have ${whose} events sent to a URL`,
      body: z.strictObject({ url, events: webhookEvents.default(null) }),
      handle: async (services, { caller, body }) => withSecret(await addWebhook(services, subscriberOf(caller), body)),
    }),
    route({
      ...one,
      method: "get",
      summary: "A webhook",
      handle: show,
    }),
    route({
      ...one,
      method: "patch",
      summary: "Change, pause or resume a webhook",
      auditSubject: show,
      body: z.strictObject({ url, events: webhookEvents, enabled: z.boolean() }).partial(),
      handle: async (services, { caller, params, body }) =>
        webhookView(await changeWebhook(services, owned(caller, params), body)),
    }),
    route({
      ...one,
      method: "delete",
      summary: "Delete a webhook, with its history and what it has yet to be sent",
      reply: z.object({}),
      auditSubject: show,
      handle: (services, { caller, params }) => removeWebhook(services, owned(caller, params)).then(() => ({})),
    }),
    route({
      ...one,
      method: "post",
      path: `${one.path}/rotate-secret`,
      reply: webhookWithSecret,
      summary: "Make a new signing secret. The old one signs too for 24 hours",
      handle: async (services, { caller, params }) => withSecret(await rotateSecret(services, owned(caller, params))),
    }),
    route({
      ...one,
      method: "post",
      path: `${one.path}/ping`,
      reply: deliverySchema,
      status: 202,
      summary: "Send a test event, once",
      handle: async (services, { caller, params }) => deliveryView(await pingWebhook(services, owned(caller, params))),
    }),
    route({
      ...one,
      method: "get",
      path: `${one.path}/deliveries`,
      reply: page(deliverySchema),
      summary: "A webhook's history, newest first",
      query: pageQuery.extend({ status: deliveryStatus.optional() }),
      handle: async ({ store }, { caller, params, query }) => {
        const { id } = await getWebhook(store.db, owned(caller, params));
        return mapPage(await listDeliveries(store.db, id, query), (delivery) =>
          deliveryView(mayReadBody(caller, delivery) ? delivery : { ...delivery, body: "" }),
        );
      },
    }),
    route({
      method: "post",
      path: `${one.path}/deliveries/{sequence}/retry`,
      access,
      reply: deliverySchema,
      status: 202,
      summary: "Send a delivery again now",
      params: byId.extend({ sequence: z.coerce.number().int().min(1) }),
      handle: async (services, { caller, params }) =>
        deliveryView(await redeliver(services, owned(caller, params), params.sequence)),
    }),
  ];
}

export const webhookRoutes = [...routesFor("/api/webhooks", "wallet"), ...routesFor("/api/admin/webhooks", "operator")];
