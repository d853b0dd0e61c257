import { z } from "zod";
import { route } from "../route.ts";
import { addressText, iso, timeText } from "../schemas/common.ts";

const networkSchema = z.object({
  chainId: z.int(),
  contract: addressText,
  rpcUrl: z.string().nullable(),
  explorerUrl: z.string().nullable(),
  walletConnectProjectId: z.string().nullable(),
  demo: z.boolean(),
  now: timeText,
});

export type NetworkView = z.input<typeof networkSchema>;

export const networkRoutes = [
  route({
    method: "get",
    path: "/api/network",
    summary: "The chain and contract that this server settles on",
    access: "anyone",
    reply: networkSchema,
    handle: async ({ deployment, portal, clock }) => ({
      chainId: deployment.chainId,
      contract: deployment.contract,
      rpcUrl: portal.rpcUrl ?? null,
      explorerUrl: portal.explorerUrl ?? null,
      walletConnectProjectId: portal.walletConnectProjectId ?? null,
      demo: portal.isDemo ?? false,
      now: iso(clock.nowMs()),
    }),
  }),
];
