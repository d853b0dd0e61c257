import { type CompiledQuery, sql } from "kysely";
import type pg from "pg";
import type { Job, Tx } from "../database.ts";
import { createSavepoints } from "../savepoint.ts";
import type { Db } from "../schema.ts";
import { codeOf } from "./batch.ts";
import { dbThrough } from "./dialect.ts";
import { Queries } from "./queries.ts";
import type { Transaction } from "./transaction.ts";

/** A serialization failure, a deadlock, and a lock that was not granted in time. */
const CONFLICTS = ["40001", "40P01", "55P03"];
const DUPLICATE_KEY = "23505";

export interface Connections {
  writers: pg.Pool;
  /** For statements outside any transaction. */
  others: pg.Pool;
  counters: Db;
}

/** A job, and how to run it. What one run learns is kept here for the next. */
export interface Plan {
  job: Job<unknown>;
  begin: string;
  guards: Set<string>;
  /** Whether it may share a transaction with other stations' jobs. */
  mayShare: boolean;
  /** After a conflict, the guards are taken first. Before one, they are taken with the commit, and so hardly held. */
  hasConflicted: boolean;
  /** Savepoints cost round trips, so they are made only once an attempt has been seen to fail. */
  needsSavepoints: boolean;
  /** A key that another job has just taken is a conflict. Once this job can see that key, it is the job's own error. */
  hasMetDuplicate: boolean;
}

/** One run of a job. If it must be repeated, its query never returns, so that it cannot catch the error and go on. */
export class Run {
  readonly effects: (() => void)[] = [];
  readonly plan: Plan;
  readonly #queries: Queries;
  /** An error in a shared transaction may be any of its jobs'. */
  readonly #isShared: boolean;
  readonly #dropped = Promise.withResolvers<never>();
  #isOver = false;
  #isToRepeat = false;
  #hasSkippedSavepoint = false;

  constructor(transaction: Transaction, plan: Plan, isShared: boolean) {
    this.plan = plan;
    this.#queries = new Queries(transaction.statements, !plan.needsSavepoints);
    this.#isShared = isShared;
  }

  get hasWritten(): boolean {
    return this.#queries.writeCount > 0;
  }

  /** Gives the job's result. */
  async toEnd({ writers, counters }: Connections): Promise<unknown> {
    const { job, guards, needsSavepoints } = this.plan;
    const db = dbThrough(writers, (query) => this.#execute(query));
    const savepoints = createSavepoints(db, this.effects);
    const tx: Tx = {
      db,
      afterCommit: (effect) => void this.effects.push(effect),
      attempt: needsSavepoints ? savepoints.attempt : (part) => this.#attemptWithoutSavepoint(part),
      guard: (guard) => void guards.add(guard),
      // What fails here fails again where it is needed.
      readAhead: (reads) => (needsSavepoints ? Promise.resolve() : reads().catch(() => {})),
      // Its connection can fail while the transaction lives. The job must not take that for a fault of its own, and go on.
      count: (statement) => statement(counters).catch((error: unknown) => this.#drop(error)),
    };
    try {
      const ended = job(tx).catch(async (error: unknown) => {
        // A job's own error counts only if every attempt that it took for a success was one.
        if (this.#hasSkippedSavepoint && this.#queries.hasUnsentWrites) await sql`select 1`.execute(db);
        throw error;
      });
      const result = await Promise.race([ended, this.#dropped.promise]);
      savepoints.throwIfLost();
      return result;
    } finally {
      this.#isOver = true;
    }
  }

  /** Also notes in the plan what the next run must do otherwise. */
  mustRepeat(error: unknown): boolean {
    const [plan, code] = [this.plan, codeOf(error)];
    if (this.#isToRepeat || this.#isShared) return true;
    if (code === undefined) return false;
    if (CONFLICTS.includes(code)) plan.hasConflicted = true;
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
      return await this.#queries.execute(query);
    } catch (error) {
      if (this.mustRepeat(error) || codeOf(error) === undefined) return this.#drop(error);
      throw error;
    }
  }

  async #attemptWithoutSavepoint<T>(part: () => Promise<T>): Promise<T> {
    this.#hasSkippedSavepoint = true;
    const [writeCount, effectCount] = [this.#queries.writeCount, this.effects.length];
    try {
      return await part();
    } catch (error) {
      this.effects.length = effectCount;
      if (this.#queries.writeCount === writeCount) throw error;
      this.plan.needsSavepoints = this.#isToRepeat = true;
      return this.#drop(error);
    }
  }

  #drop(error: unknown): Promise<never> {
    this.#isOver = true;
    this.#dropped.reject(error);
    return new Promise(() => {});
  }
}
