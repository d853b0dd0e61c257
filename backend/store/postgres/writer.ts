import { setTimeout as sleep } from "node:timers/promises";
import { Lanes } from "../../platform/lanes.ts";
import { limitConcurrency } from "../../platform/priority-queue.ts";
import type { Database, Job, WriteOptions } from "../database.ts";
import { deleteMarks, type Mark, newMark } from "./commit.ts";
import { type Connections, type Outcome, type Plan, runJob } from "./run-job.ts";

/** Well beyond the time for which a frozen node can hold a row. */
const REPEAT_FOR_MS = 30_000;
const MAX_PAUSE_MS = 500;

/** Runs each job in a transaction of its own, several at once, and again after a conflict. */
export function createWriter(
  connections: Connections,
  maxJobs: number,
  readOnly: boolean,
): Pick<Database, "write" | "close"> {
  // Jobs of this node that share a guard would only undo each other's work, so they wait here, with no connection.
  const [mainLanes, laterLanes] = [new Lanes(), new Lanes()];
  const inTurn = limitConcurrency(maxJobs);
  const freeMarks: Mark[] = [];
  const unfinished = new Set<Promise<unknown>>();

  async function runOnce<T>(job: Job<T>, plan: Plan): Promise<Outcome<T>> {
    const mark = freeMarks.pop() ?? newMark();
    return runJob(job, plan, mark, connections).finally(() => freeMarks.push(mark));
  }

  async function runUntilDone<T>(job: Job<T>, { guard, canWait }: WriteOptions): Promise<T> {
    // Every job sees one moment of the data, and fails if it changes a row that has changed since.
    const isolation = guard || readOnly ? "repeatable read" : "serializable";
    const plan: Plan = {
      begin: `begin isolation level ${isolation}, ${readOnly ? "read only" : "read write"}`,
      guards: new Set(guard && [guard]),
      hasConflicted: false,
      needsSavepoints: false,
      hasMetDuplicate: false,
    };
    let deadlineMs: number | undefined;
    for (let repeats = 0; ; repeats++) {
      const later = [...plan.guards].filter((name) => name !== guard).sort();
      const outcome = await laterLanes.run(later, () => inTurn(() => runOnce(job, plan), canWait));
      if (outcome.is === "done") {
        for (const effect of outcome.effects) effect();
        return outcome.result;
      }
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
