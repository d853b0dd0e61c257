import { commit, type Mark, takeGuards } from "./commit.ts";
import { type Connections, type Plan, Run } from "./run.ts";
import { Transaction } from "./transaction.ts";

export type Outcome = { is: "done"; result: unknown; effects: (() => void)[] } | { is: "toRepeat"; cause: unknown };

/**
 * Runs jobs once, side by side in one transaction, so that they share its round trips and its sync of the disk.
 * If anything goes wrong among several, each is to be repeated alone.
 */
export async function runJobs(plans: [Plan, ...Plan[]], mark: Mark, connections: Connections): Promise<Outcome[]> {
  const [{ begin, hasConflicted, guards: known }] = plans;
  const transaction = new Transaction(await connections.writers.connect(), begin);
  if (hasConflicted && known.size > 0) transaction.statements.add(takeGuards(known));
  const runs = plans.map((plan) => new Run(transaction, plan, plans.length > 1));
  let isCommitting = false;
  try {
    const results = await Promise.all(runs.map((run) => run.toEnd(connections)));
    const guards = plans.flatMap((plan) => [...plan.guards]);
    // Two vans of one fleet, for example, have each found the whole deposit free.
    if (new Set(guards).size < guards.length) throw new Error("two jobs of one transaction share a guard");
    isCommitting = runs.some(({ hasWritten }) => hasWritten);
    if (isCommitting) await commit(transaction, guards, mark, connections.others);
    return runs.map(({ effects }, index) => ({ is: "done", result: results[index], effects }));
  } catch (cause) {
    const mayBeStored = isCommitting && transaction.isBroken;
    if (mayBeStored || !runs.every((run) => run.mustRepeat(cause))) throw cause;
    return runs.map(() => ({ is: "toRepeat", cause }));
  } finally {
    await transaction.release();
  }
}
