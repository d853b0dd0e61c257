import { z } from "zod";
import { readAccount } from "../../../contract/account.ts";
import { Problem } from "../../../platform/problem.ts";
import { relayClaim } from "../../../sessions/relayed/claims.ts";
import { findOutboxItem } from "../../../store/chain/outbox.ts";
import { findAttempt } from "../../../store/chain/transactions.ts";
import { walletOf } from "../../caller.ts";
import { route } from "../../route.ts";
import { address, amountText, hexText, wire } from "../../schemas/common.ts";
import type { Services } from "../../services.ts";

const accountSchema = z.object({ balance: amountText, earnings: amountText, rewards: amountText });

export const relaySchema = z.object({
  id: z.string(),
  status: z.enum(["waiting", "sent", "done", "failed"]),
  transactionHash: hexText.nullable(),
  error: z.string().nullable(),
});

export type AccountView = z.input<typeof accountSchema>;
export type RelayView = z.input<typeof relaySchema>;

export async function relayView({ store }: Services, id: string): Promise<RelayView> {
  const item = await findOutboxItem(store.db, id);
  if (!item) throw new Problem("notFound", "unknownRelay", "There is no such relayed request.");
  // It counts as done only once it is indexed, so that the caller's next read shows its effect.
  const attempt = item.transactionHash && (await findAttempt(store.db, item.transactionHash));
  if (attempt && attempt.status !== "indexed") return { id, status: "sent", transactionHash: null, error: null };
  return { id, status: item.status, transactionHash: item.transactionHash, error: item.error };
}

export const customerAccountRoutes = [
  route({
    method: "get",
    path: "/api/customer/accounts/{address}",
    summary: "What an address holds and can claim, from the chain",
    access: "anyone",
    params: z.object({ address }),
    reply: accountSchema,
    handle: async ({ client, deployment }, { params }) =>
      wire(await readAccount(client, deployment.contract, params.address)),
  }),
  route({
    method: "post",
    path: "/api/customer/claims",
    summary: "Claim the signed-in wallet's earnings and rewards, with no ETH",
    access: "wallet",
    reply: relaySchema,
    status: 202,
    handle: async (services, { caller }) => relayView(services, await relayClaim(services, walletOf(caller))),
  }),
  route({
    method: "get",
    path: "/api/customer/relays/{id}",
    summary: "How far a request that we relay has got",
    access: "anyone",
    reply: relaySchema,
    changesWith: (change, { id }) => change.type === "chain" || (change.type === "relay" && change.id === id),
    handle: (services, { params }) => relayView(services, params.id),
  }),
];
