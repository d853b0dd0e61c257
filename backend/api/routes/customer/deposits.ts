import { z } from "zod";
import { sessionBudget, spentToday, sum, withdrawable } from "../../../domain/pricing/deposit.ts";
import { DEPOSIT_TYPED_DATA, prepareDepositChange, submitDepositChange } from "../../../sessions/deposits/changes.ts";
import { readFunds } from "../../../sessions/deposits/funds.ts";
import { walletOf } from "../../caller.ts";
import { route } from "../../route.ts";
import { address, amountText, iso, signature, timeText, uint, wire } from "../../schemas/common.ts";
import { smallNumber, typedDataSchema, typedDataView } from "../../schemas/order.ts";
import { relaySchema, relayView } from "./accounts.ts";

const action = z.enum(["topUp", "withdraw"]);
const amounts = { amount: uint(80), sessionCap: uint(80), dailyCap: uint(80) };
const changeSchema = z.object({ driver: address, ...amounts, deadline: smallNumber, nonce: uint(64) });
const quoteSchema = z.object({ typedData: typedDataSchema(changeSchema) });

const depositSchema = z.object({
  balance: amountText,
  sessionCap: amountText,
  dailyCap: amountText,
  spentToday: amountText.meta({ description: "Settled in this UTC day" }),
  reserved: amountText.meta({ description: "Set aside for sessions that have not settled" }),
  withdrawable: amountText,
  sessionBudget: amountText.meta({ description: "The most that one more session could cost" }),
  pendingWithdrawal: z.object({ amount: amountText, readyAt: timeText }).nullable(),
});

export type DepositView = z.input<typeof depositSchema>;

export const customerDepositRoutes = [
  route({
    method: "get",
    path: "/api/customer/deposit",
    summary: "The signed-in driver's deposit",
    access: "wallet",
    reply: depositSchema,
    handle: async ({ store, clock }, { caller }) => {
      const { deposit, commitments } = await readFunds(store.db, walletOf(caller));
      const { balance, sessionCap, dailyCap, pending } = deposit;
      return wire({
        balance,
        sessionCap,
        dailyCap,
        spentToday: spentToday(deposit, clock.nowMs()),
        reserved: sum(commitments.reserved),
        withdrawable: withdrawable(deposit, commitments),
        sessionBudget: sessionBudget(deposit, commitments, clock.nowMs()),
        pendingWithdrawal: pending ? { amount: String(pending.amount), readyAt: iso(pending.readyAt * 1000) } : null,
      });
    },
  }),
  route({
    method: "post",
    path: "/api/customer/deposit/quotes",
    summary: "A top-up or withdrawal that is ready to sign. Caps that are left out stay as they are",
    access: "wallet",
    body: z.object({ action, ...amounts }).partial({ sessionCap: true, dailyCap: true }),
    reply: quoteSchema,
    handle: async (services, { caller, body }) => {
      const change = await prepareDepositChange(services, body.action, { ...body, driver: walletOf(caller) });
      return { typedData: typedDataView(DEPOSIT_TYPED_DATA[body.action](services.deployment, change)) };
    },
  }),
  route({
    method: "post",
    path: "/api/customer/deposit/changes",
    summary: "Top up or withdraw by signature, with no ETH",
    access: "anyone",
    body: z.object({ action, message: changeSchema, signature }),
    reply: relaySchema,
    status: 202,
    handle: async (services, { body }) =>
      relayView(services, await submitDepositChange(services, body.action, body.message, body.signature)),
  }),
];
