import { randomUUID } from "node:crypto";
import type { Address } from "viem";
import { z } from "zod";
import { maskedJson } from "../../accounts/audit/mask.ts";
import { Problem } from "../../platform/problem.ts";
import {
  type BulkRun,
  completeIfDone,
  countOpenRuns,
  deleteRunsBefore,
  findOwners,
  insertRun,
} from "../../store/stations/bulk-runs.ts";
import type { Tx } from "../../store/store.ts";
import type { Command, CommandContext } from "../commands/command.ts";
import { COMMANDS } from "../commands/index.ts";

const MAX_OPEN_RUNS = 10;
const KEPT_FOR_MS = 30 * 86_400_000;

export const BULK_COMMANDS = COMMANDS.filter(({ singleOnly }) => !singleOnly);

export interface RunRequest {
  command: string;
  input: Record<string, unknown>;
  stationIds: string[];
}

export function bulkCommand(name: string): Command {
  const command = BULK_COMMANDS.find((one) => one.name === name);
  if (!command) throw new Problem("invalid", "invalidRequest", `There is no bulk command ${name}.`);
  return command;
}

/** An unknown station is forbidden like another owner's, so a run does not reveal which stations exist. */
export function mayCommand({ byOperator, requestedBy }: BulkRun, owner: Address | undefined): boolean {
  return owner !== undefined && (byOperator === 1 || owner === requestedBy);
}

export function publishRun({ changes }: CommandContext, tx: Tx, { id, requestedBy }: BulkRun): void {
  tx.afterCommit(() => changes.publish({ type: "bulkRun", id, audience: [requestedBy] }));
}

/** Stores a run for the dispatchers to claim, and gives its id. */
export async function createRun(
  context: CommandContext,
  by: { address?: Address; isOperator: boolean },
  { command, input, stationIds }: RunRequest,
): Promise<string> {
  z.object({ input: bulkCommand(command).input }).parse({ input });
  const nowMs = context.clock.nowMs();
  const run: BulkRun = {
    id: randomUUID(),
    command,
    input: JSON.stringify(input),
    shownInput: maskedJson(input) ?? "{}",
    requestedBy: by.address ?? null,
    byOperator: by.isOperator ? 1 : 0,
    nodeId: context.nodeId,
    createdAtMs: nowMs,
    completedAtMs: null,
  };
  const ids = [...new Set(stationIds)];

  await context.store.write(async (tx) => {
    if ((await countOpenRuns(tx.db, run.requestedBy)) >= MAX_OPEN_RUNS)
      throw new Problem(
        "conflict",
        "tooManyBulkRuns",
        `${MAX_OPEN_RUNS} of your runs are under way. Wait for one to end.`,
      );
    await deleteRunsBefore(tx.db, nowMs - KEPT_FOR_MS);
    const owners = await findOwners(tx.db, ids);
    await insertRun(
      tx.db,
      run,
      ids.map((stationId) => ({
        stationId,
        status: mayCommand(run, owners.get(stationId)) ? "pending" : "skipped_forbidden",
      })),
    );
    await completeIfDone(tx.db, run.id, nowMs);
    publishRun(context, tx, run);
  });
  return run.id;
}
