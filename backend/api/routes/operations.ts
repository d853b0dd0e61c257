import { z } from "zod";
import { route } from "../route.ts";
import { healthSchema } from "../schemas/health.ts";

export const operationsRoutes = [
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
