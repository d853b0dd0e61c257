import { setTimeout as sleep } from "node:timers/promises";
import { Lanes } from "../../platform/lanes.ts";
import { PriorityQueue } from "../../platform/priority-queue.ts";
import type { Database, Job, WriteOptions } from "../database.ts";
import { isStationGuard } from "../guards.ts";
import { deleteMarks, newMark } from "./commit.ts";
import type { Connections, Plan } from "./run.ts";
import { type Outcome, runJobs } from "./run-jobs.ts";

/** Well beyond the time for which a frozen node can hold a row. */
const REPEAT_FOR_MS = 30_000;
const MAX_PAUSE_MS = 500;
const JOBS_PER_TRANSACTION = 16;

interface Waiting extends PromiseWithResolvers<Outcome> {
  plan: Plan;
}

/**
 * Runs several transactions at once, and a job again after a conflict. No lock covers the whole network.
 *
 * A guard is a row, which a job updates when it commits. PostgreSQL refuses the commit if another job has changed any of
 * the same rows meanwhile. The job then runs again, and takes its guards first. A job with no guard runs as `serializable`.
 *
 * Waiting jobs of different stations share one transaction. If one fails, each runs again alone. Jobs that can wait, such
 * as the logins and statuses of chargers with no session, go behind all others.
 */
export function createWriter(
  connections: Connections,
  maxTransactions: number,
  readOnly: boolean,
): Pick<Database, "write" | "close"> {
  // Jobs of this node that share a guard would only undo each other's work, so they wait here, with no connection.
  const [mainLanes, laterLanes] = [new Lanes(), new Lanes()];
  const queue = new PriorityQueue<Waiting>();
  const freeMarks = Array.from({ length: maxTransactions }, newMark);
  const unfinished = new Set<Promise<unknown>>();

  function beginWaiting(): void {
    const mark = queue.length > 0 ? freeMarks.pop() : undefined;
    const first = mark && queue.shift();
    if (!mark || !first) return;
    const others = first.plan.mayShare ? queue.takeWhere(({ plan }) => plan.mayShare, JOBS_PER_TRANSACTION - 1) : [];
    void runJobs([first.plan, ...others.map(({ plan }) => plan)], mark, connections)
      .finally(() => {
        freeMarks.push(mark);
        setImmediate(beginWaiting);
      })
      .then(
        (outcomes) => {
          for (const [index, outcome] of outcomes.entries()) (others[index - 1] ?? first).resolve(outcome);
        },
        (error: unknown) => {
          for (const { reject } of [first, ...others]) reject(error);
        },
      );
  }

  function runOnce(plan: Plan, canWait?: boolean): Promise<Outcome> {
    const waiting = { plan, ...Promise.withResolvers<Outcome>() };
    queue.push(waiting, canWait);
    setImmediate(beginWaiting);
    return waiting.promise;
  }

  async function runUntilDone<T>(job: Job<T>, { guard, canWait }: WriteOptions): Promise<T> {
    // Every job sees one moment of the data, and fails if it changes a row that has changed since.
    const isolation = guard || readOnly ? "repeatable read" : "serializable";
    const plan: Plan = {
      job,
      begin: `begin isolation level ${isolation}, ${readOnly ? "read only" : "read write"}`,
      guards: new Set(guard && [guard]),
      mayShare: guard !== undefined && isStationGuard(guard),
      hasConflicted: false,
      needsSavepoints: false,
      hasMetDuplicate: false,
    };
    let deadlineMs: number | undefined;
    for (let repeats = 0; ; repeats++) {
      const later = [...plan.guards].filter((name) => name !== guard).sort();
      const outcome = await laterLanes.run(later, () => runOnce(plan, canWait));
      if (outcome.is === "done") {
        for (const effect of outcome.effects) effect();
        return outcome.result as T;
      }
      plan.mayShare = false;
      deadlineMs ??= performance.now() + REPEAT_FOR_MS;
      if (repeats > 2 && performance.now() > deadlineMs) throw outcome.cause;
      if (repeats > 0) await sleep(Math.random() * Math.min(2 ** repeats, MAX_PAUSE_MS));
    }
  }

  function write<T>(job: Job<T>, options: WriteOptions = {}): Promise<T> {
    const written = mainLanes.run(options.guard ? [options.guard] : [], () => runUntilDone(job, options));
    unfinished.add(written);
    return written.finally(() => unfinished.delete(written));
  }

  async function close(): Promise<void> {
    while (unfinished.size > 0) await Promise.allSettled(unfinished);
    await deleteMarks(connections.others, freeMarks);
  }

  return { write, close };
}
