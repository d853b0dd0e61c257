import { z } from "zod";
import { readBacking } from "../../contract/desk/desk.ts";
import { readStablecoinBalance } from "../../contract/desk/stablecoin.ts";
import { prepareCashOut, submitCashOut } from "../../sessions/desk/cash-outs.ts";
import { requireDesk } from "../../sessions/desk/checks.ts";
import { preparePurchase, submitPurchase } from "../../sessions/desk/purchases.ts";
import { route } from "../route.ts";
import { address, amountText, hex, signature, uint, wire } from "../schemas/common.ts";
import { backingSchema, deskTermsSchema, deskTermsView, stablecoinText } from "../schemas/desk.ts";
import { typedDataSchema, typedDataView } from "../schemas/order.ts";
import { relaySchema, relayView } from "./customer/accounts.ts";

const deskSchema = deskTermsSchema.extend({ backing: backingSchema });

const purchaseSchema = z.object({
  from: address,
  to: address,
  value: uint(128),
  validAfter: uint(256),
  validBefore: uint(256),
  nonce: hex(32),
});

const cashOutSchema = z.object({
  owner: address,
  spender: address,
  value: uint(96),
  nonce: uint(256),
  deadline: uint(256),
});

export type DeskView = z.input<typeof deskSchema>;

export const deskRoutes = [
  route({
    method: "get",
    path: "/api/desk",
    summary: "The price and fee at which CHG is bought and cashed out, and its backing. 404 if there is no desk",
    access: "anyone",
    reply: deskSchema,
    handle: async (services) => {
      const desk = requireDesk(services);
      const backing = await readBacking(services.client, services.deployment.contract, desk);
      return { ...deskTermsView(desk, services.portal.buyUrl), backing: wire(backing) };
    },
  }),
  route({
    method: "get",
    path: "/api/desk/accounts/{address}",
    summary: "How much of the stablecoin an address holds",
    access: "anyone",
    params: z.object({ address }),
    reply: z.object({ stablecoin: stablecoinText }),
    handle: async (services, { params }) =>
      wire({
        stablecoin: await readStablecoinBalance(services.client, requireDesk(services).stablecoin, params.address),
      }),
  }),
  route({
    method: "post",
    path: "/api/desk/purchases/quotes",
    summary: "A purchase of CHG that is ready to sign",
    access: "anyone",
    readOnly: true,
    body: z.object({ wallet: address, amount: uint(128).meta({ description: "In the stablecoin's base units" }) }),
    reply: z.object({ typedData: typedDataSchema(purchaseSchema), chg: amountText }),
    handle: async (services, { body }) => {
      const { typedData, chg } = await preparePurchase(services, body.wallet, body.amount);
      return { typedData: typedDataView(typedData), chg: String(chg) };
    },
  }),
  route({
    method: "post",
    path: "/api/desk/purchases",
    summary: "Buy CHG by signature, with no ETH",
    access: "anyone",
    body: z.object({ message: purchaseSchema, signature }),
    reply: relaySchema,
    status: 202,
    handle: async (services, { body }) =>
      relayView(services, await submitPurchase(services, body.message, body.signature)),
  }),
  route({
    method: "post",
    path: "/api/desk/cash-outs/quotes",
    summary: "A cash-out that is ready to sign. With no amount, of all that the wallet holds and can claim",
    access: "anyone",
    readOnly: true,
    body: z.object({ wallet: address, amount: uint(96).optional().meta({ description: "In base units of CHG" }) }),
    reply: z.object({
      typedData: typedDataSchema(cashOutSchema),
      paid: stablecoinText,
      fee: stablecoinText,
      takesPermit: z.boolean().meta({ description: "False for a smart wallet, which must call the desk itself" }),
    }),
    handle: async (services, { body }) => {
      const { typedData, ...terms } = await prepareCashOut(services, body.wallet, body.amount);
      return { typedData: typedDataView(typedData), ...wire(terms) };
    },
  }),
  route({
    method: "post",
    path: "/api/desk/cash-outs",
    summary: "Cash out by signature, with no ETH. Earnings and rewards are claimed first, if it needs them",
    access: "anyone",
    body: z.object({ message: cashOutSchema, signature }),
    reply: relaySchema,
    status: 202,
    handle: async (services, { body }) =>
      relayView(services, await submitCashOut(services, body.message, body.signature)),
  }),
];
