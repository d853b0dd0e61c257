import { z } from "zod";
import { PUSH_KINDS } from "../../domain/access/push-kinds.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { watchSession } from "../../notifications/push/queue.ts";
import {
  type BrowserSubscription,
  getPushKeys,
  MAX_BROWSERS,
  subscribe,
} from "../../notifications/push/subscriptions.ts";
import {
  deleteSubscription,
  findSubscriptions,
  type PushSubscription,
} from "../../store/notifications/push-subscriptions.ts";
import type { Db } from "../../store/schema.ts";
import { findDriverSessions } from "../../store/sessions/sessions.ts";
import { walletOf } from "../caller.ts";
import { route } from "../route.ts";
import type { Services } from "../services.ts";
import { getSessionAsDriver } from "./customer/sessions.ts";

const key = z.string().regex(/^[\w-]{1,200}$/, "must be base64url with no padding");
const muted = z.array(z.enum(PUSH_KINDS)).max(PUSH_KINDS.length).meta({ description: "The kinds that are turned off" });
const subscriptionRequest = z.object({
  endpoint: z.string().max(2000),
  keys: z.object({ p256dh: key, auth: key }),
  muted: muted.default([]),
});
const subscriptionSchema = z.object({ id: z.string(), endpoint: z.string(), muted });

export type PushSubscriptionView = z.input<typeof subscriptionSchema>;

function subscriptionView({ id, endpoint, muted }: PushSubscription): PushSubscriptionView {
  return { id, endpoint, muted: JSON.parse(muted) };
}

/** A browser that comes in mid-charge has missed the start, at which the watch over it begins. */
function subscribeAndWatch(
  services: Services,
  recipient: string,
  browser: BrowserSubscription,
  findRunning: (db: Db) => Promise<Session[]>,
): Promise<PushSubscriptionView> {
  return services.store.write(async ({ db }) => {
    const subscription = await subscribe(services, db, recipient, browser);
    for (const { id, endedAtMs } of await findRunning(db))
      if (endedAtMs === null) await watchSession(db, id, { recipients: [recipient] }, services.clock.nowMs());
    return subscriptionView(subscription);
  });
}

export const pushRoutes = [
  route({
    method: "get",
    path: "/api/push-key",
    summary: "The `applicationServerKey` with which a browser subscribes to notifications",
    access: "anyone",
    reply: z.object({ publicKey: z.string() }),
    handle: async ({ store }) => ({ publicKey: (await getPushKeys(store)).publicKey }),
  }),
  route({
    method: "get",
    path: "/api/push-subscriptions",
    summary: "The browsers that get the signed-in wallet's notifications",
    access: "wallet",
    reply: z.object({ items: z.array(subscriptionSchema).max(MAX_BROWSERS) }),
    handle: async ({ store }, { caller }) => ({
      items: (await findSubscriptions(store.db, [walletOf(caller)])).map(subscriptionView),
    }),
  }),
  route({
    method: "put",
    path: "/api/push-subscriptions",
    summary: "Have the signed-in wallet's notifications sent to a browser, or change which kinds it gets",
    access: "wallet",
    body: subscriptionRequest,
    reply: subscriptionSchema,
    handle: (services, { caller, body }) =>
      subscribeAndWatch(services, walletOf(caller), body, (db) =>
        findDriverSessions(db, walletOf(caller), ["charging"]),
      ),
  }),
  route({
    method: "delete",
    path: "/api/push-subscriptions/{id}",
    summary: "Send a browser no more notifications",
    access: "wallet",
    reply: z.object({}),
    handle: ({ store }, { caller, params }) =>
      store.write(async ({ db }) => {
        const own = await findSubscriptions(db, [walletOf(caller)]);
        if (own.some(({ id }) => id === params.id)) await deleteSubscription(db, params.id);
        return {};
      }),
  }),
  route({
    method: "put",
    path: "/api/customer/sessions/{id}/push-subscription",
    summary: "Have one session's notifications sent to a browser, with no sign-in, or change which kinds it gets",
    access: "token",
    body: subscriptionRequest,
    reply: subscriptionSchema,
    handle: async (services, { caller, params, body }) => {
      const session = await getSessionAsDriver(services, caller, params.id);
      return subscribeAndWatch(services, session.id, body, async () => [session]);
    },
  }),
];
