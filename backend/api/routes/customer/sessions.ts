import { z } from "zod";
import { MAX_LIFETIME_SECONDS } from "../../../contract/limits.ts";
import { receiptSchema } from "../../../contract/receipts/receipt.ts";
import { orderTypedData } from "../../../contract/typed-data.ts";
import { MIN_LIFETIME_MS } from "../../../domain/sessions/next-step.ts";
import type { Session } from "../../../domain/sessions/session.ts";
import { getSession, requestStop } from "../../../sessions/lifecycle/requests.ts";
import { quote, submitOrder } from "../../../sessions/prepaid/orders.ts";
import { receiptOf } from "../../../sessions/receipts/receipt.ts";
import { findSession, listSessions } from "../../../store/sessions/sessions.ts";
import { accessDenied, type Caller, hasScope, lacksScope, walletOf } from "../../caller.ts";
import { route } from "../../route.ts";
import { address, iso, mapPage, page, signature, stationId, uint, wire } from "../../schemas/common.ts";
import { orderSchema, quoteSchema, typedDataView } from "../../schemas/order.ts";
import {
  driversSessionSchema,
  driversSessionView,
  sessionQuery,
  sessionSchema,
  sessionView,
} from "../../schemas/session.ts";
import type { Services } from "../../services.ts";

/** The session, for its driver, the bearer of its token or an operator. */
export async function getSessionAsDriver({ store }: Services, caller: Caller, id: string): Promise<Session> {
  if (caller.isOperator) return getSession(store.db, id);
  const session = await findSession(store.db, id);
  if (session && (session.accessHash === caller.tokenHash || session.driver === caller.address)) return session;
  throw accessDenied(caller);
}

/** The same, and also for the owner who is paid. */
export async function getSessionAsDriverOrOwner(
  services: Services,
  caller: Caller,
  id: string,
): Promise<{ session: Session; reader: "driver" | "owner" }> {
  const session = caller.address && (await findSession(services.store.db, id));
  if (session && session.owner === caller.address && session.driver !== caller.address) {
    if (!caller.isOperator && !hasScope(caller, "owner:read")) throw lacksScope("owner:read");
    return { session, reader: "owner" };
  }
  return { session: await getSessionAsDriver(services, caller, id), reader: "driver" };
}

/** The minimum leaves enough time even if the order is signed late. The maximum leaves a margin for the chain's clock. */
const lifetimeSeconds = z
  .int()
  .min((2 * MIN_LIFETIME_MS) / 1000)
  .max(MAX_LIFETIME_SECONDS - 600);

export const customerSessionRoutes = [
  route({
    method: "post",
    path: "/api/customer/quotes",
    summary: "An order that is ready to sign",
    access: "anyone",
    body: z.object({
      driver: address,
      stationId,
      connectorId: z.uint32(),
      prepayment: uint(96),
      lifetimeSeconds: lifetimeSeconds.optional().meta({ description: "Until the expiry. 72 hours by default" }),
    }),
    reply: quoteSchema,
    handle: async (services, { body }) => {
      const { order, tariff } = await quote(services, body);
      return {
        typedData: typedDataView(orderTypedData(services.deployment, order)),
        tariff: { id: order.tariffId, ...wire(tariff) },
        prepayment: String(order.prepayment),
        signBy: iso(order.deadline * 1000),
        expiresAt: iso(order.expiry * 1000),
      };
    },
  }),
  route({
    method: "post",
    path: "/api/customer/sessions",
    summary: "Start a session with a signed order",
    access: "anyone",
    body: z.object({ message: orderSchema, signature }),
    reply: sessionSchema.extend({
      token: z.string().meta({ description: "Lets its bearer watch and stop this session" }),
    }),
    status: 201,
    handle: async (services, { body }) => {
      const { session, token } = await submitOrder(services, body.message, body.signature);
      return { ...sessionView(services, session), token };
    },
  }),
  route({
    method: "get",
    path: "/api/customer/sessions",
    summary: "The signed-in driver's sessions",
    access: "wallet",
    query: sessionQuery,
    reply: page(driversSessionSchema),
    handle: async (services, { caller, query }) =>
      mapPage(await listSessions(services.store.db, { ...query, driver: walletOf(caller) }), (session) =>
        driversSessionView(services, session),
      ),
  }),
  route({
    method: "get",
    path: "/api/customer/sessions/{id}",
    summary: "A session",
    access: "token",
    reply: driversSessionSchema,
    changesWith: (change, { id }) => change.type === "session" && change.id === id,
    handle: async (services, { caller, params }) =>
      driversSessionView(services, await getSessionAsDriver(services, caller, params.id)),
  }),
  route({
    method: "post",
    path: "/api/customer/sessions/{id}/stop",
    summary: "Stop charging",
    access: "token",
    reply: sessionSchema,
    status: 202,
    handle: async (services, { caller, params }) => {
      const { id } = await getSessionAsDriver(services, caller, params.id);
      return sessionView(services, await requestStop(services, id, caller.isOperator ? "operator" : "driver"));
    },
  }),
  route({
    method: "get",
    path: "/api/customer/sessions/{id}/receipt",
    summary: "A settled session's receipt, also for the owner who was paid",
    access: "token",
    reply: receiptSchema,
    handle: async (services, { caller, params }) => {
      const { session, reader } = await getSessionAsDriverOrOwner(services, caller, params.id);
      return receiptOf(services.store.db, session, reader);
    },
  }),
];
