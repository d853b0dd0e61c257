import { PriorityQueue } from "../../platform/priority-queue.ts";
import type { Database, Job, Tx, WriteOptions } from "../database.ts";
import { createSavepoints } from "../savepoint.ts";
import type { Db } from "../schema.ts";

interface Queued {
  /** Runs the job, and returns what settles its promise. */
  run(tx: Tx): Promise<() => void>;
  reject(error: unknown): void;
}

/** Bounds how long a commit blocks the event loop. It is by time, since a status is quick and a start is not. */
const PER_COMMIT = { minJobs: 16, busyMs: 50 };

/** Runs one job at a time, which keeps every guard. Jobs that arrive together share a commit, and so one sync of the disk. */
export function createWriter(db: Db): Pick<Database, "write"> & { drained(): Promise<void> } {
  const queue = new PriorityQueue<Queued>();
  let draining: Promise<void> | undefined;

  async function commit(first: Queued): Promise<void> {
    const jobs = [first];
    const effects: (() => void)[] = [];
    try {
      await db.transaction().execute(async (transaction) => {
        const { attempt, throwIfLost } = createSavepoints(transaction, effects);
        const tx: Tx = {
          db: transaction,
          attempt,
          afterCommit: (effect) => void effects.push(effect),
          guard() {},
          readAhead: async () => {},
          count: (statement) => statement(transaction),
        };
        const untilMs = performance.now() + PER_COMMIT.busyMs;
        for (const job of jobs) {
          const settle = await job.run(tx);
          throwIfLost();
          effects.push(settle);
          const next = (jobs.length < PER_COMMIT.minJobs || performance.now() < untilMs) && queue.shift();
          if (next) jobs.push(next);
        }
      });
    } catch (error) {
      for (const job of jobs) job.reject(error);
      return;
    }
    for (const effect of effects) effect();
  }

  async function drain(): Promise<void> {
    while (queue.length > 0) {
      await new Promise(setImmediate);
      const first = queue.shift();
      if (first) await commit(first);
    }
    draining = undefined;
  }

  function write<T>(job: Job<T>, { canWait }: WriteOptions = {}): Promise<T> {
    return new Promise((resolve, reject) => {
      const run = (tx: Tx): Promise<() => void> =>
        tx
          .attempt(() => job(tx))
          .then(
            (result) => () => resolve(result),
            (error: unknown) => () => reject(error),
          );
      queue.push({ run, reject }, canWait);
      draining ??= drain();
    });
  }

  return { write, drained: async () => draining };
}
