import { z } from "zod";

/** From best to worst. */
export const HEALTH_STATUSES = ["ok", "degraded", "unhealthy"] as const;

const status = z.enum(HEALTH_STATUSES);

const checkSchema = z.object({
  status,
  detail: z.string().optional(),
  /** Of the indexer: confirmed blocks that it has yet to read. */
  lagBlocks: z.int().optional(),
});

export const healthSchema = z.object({ status, checks: z.record(z.string(), checkSchema) });

export type Check = z.input<typeof checkSchema>;
export type Health = z.input<typeof healthSchema>;
