import { z } from "zod";
import type { Db } from "../../store/schema.ts";
import { type BulkItem, type BulkRun, countItems } from "../../store/stations/bulk-runs.ts";
import { BULK_STATUSES } from "../../store/tables/stations.ts";
import { addressText, iso, timeText } from "./common.ts";

export const bulkRunSchema = z.object({
  id: z.string(),
  command: z.string(),
  input: z.record(z.string(), z.unknown()).meta({ description: "With its secrets masked" }),
  status: z.enum(["running", "completed"]),
  total: z.int(),
  counts: z.record(z.enum(BULK_STATUSES), z.int()),
  requestedBy: addressText.nullable().meta({ description: "Null for the operator's token" }),
  createdAt: timeText,
  completedAt: timeText.nullable(),
});

export const bulkResultSchema = z.object({
  stationId: z.string(),
  status: z.enum(BULK_STATUSES).meta({
    description:
      "`sent`: the charger accepted. `offline`: nothing was sent. `skipped_forbidden`: the station is not yours, or does not exist",
  }),
  code: z.string().nullable().meta({ description: "The code that the command's own route would have failed with" }),
  message: z.string().nullable(),
  result: z.unknown().meta({ description: "What the command's own route would have replied, or null" }),
  executedAt: timeText.nullable(),
});

export type BulkRunView = z.input<typeof bulkRunSchema>;
export type BulkResultView = z.input<typeof bulkResultSchema>;

export async function bulkRunView(db: Db, run: BulkRun): Promise<BulkRunView> {
  const { id, command, requestedBy, completedAtMs } = run;
  const counts = await countItems(db, id);
  return {
    id,
    command,
    requestedBy,
    counts,
    input: JSON.parse(run.shownInput),
    status: completedAtMs === null ? "running" : "completed",
    total: Object.values(counts).reduce((sum, count) => sum + count),
    createdAt: iso(run.createdAtMs),
    completedAt: iso(completedAtMs),
  };
}

export function bulkResultView({ stationId, status, code, message, result, executedAtMs }: BulkItem): BulkResultView {
  return { stationId, status, code, message, result: JSON.parse(result ?? "null"), executedAt: iso(executedAtMs) };
}
