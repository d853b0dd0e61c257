import { z } from "zod";
import { route } from "../route.ts";
import { addressText, iso, timeText } from "../schemas/common.ts";
import { deskTermsSchema, deskTermsView } from "../schemas/desk.ts";
import { healthSchema } from "../schemas/health.ts";

const networkSchema = z.object({
  chainId: z.int(),
  chainName: z.string(),
  coin: z.string().meta({ description: "The symbol of the coin that pays for gas" }),
  contract: addressText,
  desk: deskTermsSchema.nullable(),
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
    handle: async ({ deployment, portal, clock, coin }) => ({
      chainId: deployment.chainId,
      chainName: portal.chainName ?? `Chain ${deployment.chainId}`,
      coin,
      contract: deployment.contract,
      desk: deployment.desk ? deskTermsView(deployment.desk, portal.buyUrl) : null,
      rpcUrl: portal.rpcUrl ?? null,
      explorerUrl: portal.explorerUrl ?? null,
      walletConnectProjectId: portal.walletConnectProjectId ?? null,
      demo: portal.isDemo ?? false,
      now: iso(clock.nowMs()),
    }),
  }),
  route({
    method: "post",
    path: "/api/network/refresh",
    summary: "After a transaction of your own, have an idle server check the chain within a few seconds",
    access: "anyone",
    readOnly: true,
    reply: z.object({}),
    handle: async ({ checkChainSoon }) => {
      checkChainSoon();
      return {};
    },
  }),
  route({
    method: "get",
    path: "/api/health",
    summary: "Whether the server's parts work. 503 if one is unhealthy",
    access: "anyone",
    query: z.object({
      only: z.literal("database").optional().meta({ description: "For a load balancer: chargers need no other part" }),
    }),
    reply: healthSchema,
    status: (reply) => (reply.status === "unhealthy" ? 503 : 200),
    changesWith: ({ type }) => type === "health",
    handle: async ({ health }, { query: { only } }) => {
      const all = await health();
      const check = only && all.checks[only];
      return check ? { status: check.status, checks: { [only]: check } } : all;
    },
  }),
  route({
    method: "get",
    path: "/api/admin/metrics",
    summary: "Metrics for Prometheus",
    access: "operator",
    produces: ["text/plain"],
    reply: z.void(),
    handle: async ({ metrics: { registry } }, { response }) => {
      response.type(registry.contentType).send(await registry.metrics());
    },
  }),
];
