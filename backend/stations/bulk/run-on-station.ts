import { errorSummary } from "../../platform/error-summary.ts";
import { Problem } from "../../platform/problem.ts";
import type { BulkItem, BulkRun } from "../../store/stations/bulk-runs.ts";
import { findStation } from "../../store/stations/stations.ts";
import type { CommandContext } from "../commands/command.ts";
import { findTarget } from "../commands/target.ts";
import { bulkCommand, mayCommand } from "./create-run.ts";

export type Outcome = Pick<BulkItem, "status"> & Partial<Pick<BulkItem, "code" | "message" | "result">>;

const MAX_RESULT_LENGTH = 10_000;

/** Runs a bulk run's command on one station. Never throws. */
export async function runOnStation(context: CommandContext, run: BulkRun, stationId: string): Promise<Outcome> {
  try {
    // Its owner may have changed since the run was made.
    const station = await findStation(context.store.db, stationId);
    if (!mayCommand(run, station?.owner)) return { status: "skipped_forbidden" };
    const command = bulkCommand(run.command);
    const target = await findTarget(context, stationId);
    const result = JSON.stringify(await command.run(target, command.input.parse(JSON.parse(run.input))));
    return { status: "sent", code: null, message: null, result: result.length > MAX_RESULT_LENGTH ? null : result };
  } catch (error) {
    if (error instanceof Problem)
      return {
        status: error.code === "stationOffline" ? "offline" : "error",
        code: error.code,
        message: error.message,
      };
    context.logger.error({ stationId, runId: run.id, cause: errorSummary(error) }, "a bulk run's command failed");
    return { status: "error", code: "internal", message: "Something went wrong on our side." };
  }
}
