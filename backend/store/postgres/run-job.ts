import type { CompiledQuery } from "kysely";
import type pg from "pg";
import type { Job, Tx } from "../database.ts";
import { createSavepoints } from "../savepoint.ts";
import type { Db } from "../schema.ts";
import { codeOf } from "./batch.ts";
import { commit, type Mark, takeGuards } from "./commit.ts";
import { dbThrough } from "./dialect.ts";
import { Transaction } from "./transaction.ts";

/** A serialization failure, a deadlock, and a lock that was not granted in time. */
const CONFLICTS = ["40001", "40P01", "55P03"];
const DUPLICATE_KEY = "23505";

export interface Connections {
  writers: pg.Pool;
  /** For statements outside any transaction. */
  others: pg.Pool;
  counters: Db;
}

/** How to run a job. What one run learns is kept here for the next. */
export interface Plan {
  begin: string;
  guards: Set<string>;
  /** After a conflict, the guards are taken first. Before one, they are taken with the commit, and so hardly held. */
  hasConflicted: boolean;
  /** Savepoints cost round trips, so they are made only once an attempt has been seen to fail. */
  needsSavepoints: boolean;
  /** A key that another job has just taken is a conflict. Once this job can see that key, it is the job's own error. */
  hasMetDuplicate: boolean;
}

export type Outcome<T> = { is: "done"; result: T; effects: (() => void)[] } | { is: "toRepeat"; cause: unknown };

/** Runs a job once, in a transaction of its own. */
export async function runJob<T>(job: Job<T>, plan: Plan, mark: Mark, connections: Connections): Promise<Outcome<T>> {
  const client = await connections.writers.connect();
  const transaction = new Transaction(client, plan.begin, !plan.needsSavepoints);
  if (plan.hasConflicted && plan.guards.size > 0) transaction.add(takeGuards(plan.guards));
  const run = new Run(transaction, plan, connections);
  try {
    const result = await run.through(job);
    if (transaction.writeCount > 0) await commit(transaction, plan.guards, mark, connections.others);
    return { is: "done", result, effects: run.effects };
  } catch (error) {
    if (run.mustRepeat(error)) return { is: "toRepeat", cause: error };
    throw error;
  } finally {
    await transaction.release();
  }
}

/** What a job is given. If it must be repeated, its query never returns, so that it cannot catch the error and go on. */
class Run {
  readonly effects: (() => void)[] = [];
  readonly #transaction: Transaction;
  readonly #plan: Plan;
  readonly #connections: Connections;
  readonly #dropped = Promise.withResolvers<never>();
  #isOver = false;
  #isToRepeat = false;
  #hasSkippedSavepoint = false;

  constructor(transaction: Transaction, plan: Plan, connections: Connections) {
    this.#transaction = transaction;
    this.#plan = plan;
    this.#connections = connections;
  }

  async through<T>(job: Job<T>): Promise<T> {
    const { writers, counters } = this.#connections;
    const db = dbThrough(writers, (query) => this.#execute(query));
    const savepoints = createSavepoints(db, this.effects);
    const tx: Tx = {
      db,
      afterCommit: (effect) => void this.effects.push(effect),
      attempt: this.#plan.needsSavepoints ? savepoints.attempt : (part) => this.#attemptWithoutSavepoint(part),
      guard: (guard) => void this.#plan.guards.add(guard),
      // What fails here fails again where it is needed.
      readAhead: (reads) => (this.#plan.needsSavepoints ? Promise.resolve() : reads().catch(() => {})),
      count: (statement) => statement(counters),
    };
    try {
      const result = await Promise.race([job(tx), this.#dropped.promise]);
      savepoints.throwIfLost();
      return result;
    } finally {
      this.#isOver = true;
    }
  }

  /** Also notes in the plan what the next run must do otherwise. */
  mustRepeat(error: unknown): boolean {
    const [plan, code] = [this.#plan, codeOf(error)];
    if (this.#isToRepeat) return true;
    // A job's own error counts only if every attempt that it took for a success was one.
    if (code === undefined && !this.#transaction.hasUnsentWrites) return false;
    if (CONFLICTS.includes(code ?? "")) plan.hasConflicted = true;
    else if (code === DUPLICATE_KEY && !plan.hasMetDuplicate) plan.hasMetDuplicate = true;
    else if (this.#hasSkippedSavepoint) plan.needsSavepoints = true;
    else return false;
    this.#isToRepeat = true;
    return true;
  }

  async #execute(query: CompiledQuery): Promise<unknown[]> {
    // Its connection may be another job's by now.
    if (this.#isOver) return this.#drop(new Error("a job's query came after its end"));
    try {
      return await this.#transaction.execute(query);
    } catch (error) {
      if (this.mustRepeat(error)) return this.#drop(error);
      throw error;
    }
  }

  async #attemptWithoutSavepoint<T>(part: () => Promise<T>): Promise<T> {
    this.#hasSkippedSavepoint = true;
    const [writeCount, effectCount] = [this.#transaction.writeCount, this.effects.length];
    try {
      return await part();
    } catch (error) {
      this.effects.length = effectCount;
      if (this.#transaction.writeCount === writeCount) throw error;
      this.#plan.needsSavepoints = this.#isToRepeat = true;
      return this.#drop(error);
    }
  }

  #drop(error: unknown): Promise<never> {
    this.#isOver = true;
    this.#dropped.reject(error);
    return new Promise(() => {});
  }
}
