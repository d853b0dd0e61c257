import { z } from "zod";
import { route } from "../route.ts";
import { addressText, iso, timeText } from "../schemas/common.ts";

const check = z.object({ status: z.enum(["ok", "degraded"]), detail: z.string().optional() });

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
  route({
    method: "get",
    path: "/api/health",
    summary: "Whether the server's parts work",
    access: "anyone",
    reply: check.extend({ checks: z.record(z.string(), check) }),
    handle: async ({ loops }) => {
      const checks = Object.entries(loops).map(([name, loop]) => {
        const detail = loop.failure();
        return [name, { status: detail ? "degraded" : "ok", detail }] as const;
      });
      const status = checks.some(([, each]) => each.status !== "ok") ? "degraded" : "ok";
      return { status, checks: Object.fromEntries(checks) } as const;
    },
  }),
];
