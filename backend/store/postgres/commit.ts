import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type pg from "pg";
import type { Statement } from "./batch.ts";
import type { Transaction } from "./transaction.ts";

/*
 * A guard is a row. A job changes the rows of its guards, in the order of their names, and PostgreSQL refuses that if
 * another job has done so since this one began. Each writer has a row there too, which shows its last commit.
 */

const CHECK_TIMEOUT_MS = 30_000;
const RETRY_MS = 250;

/** A mark below zero has been given up. A commit that still arrives with it fails, as the column takes no null. */
const TAKE = `insert into "guards" ("name", "lastCommit")
  select "name", $2 from string_to_table($1, ',') as "name" order by "name" collate "C"
  on conflict ("name") do update set "lastCommit" = case when "guards"."lastCommit" >= 0 then excluded."lastCommit" end`;
/** It waits for a transaction that has the row, and gives the mark up unless that has committed. */
const CHECK = `insert into "guards" ("name", "lastCommit") values ($1, -1)
  on conflict ("name") do update set "lastCommit" = case when "guards"."lastCommit" = $2 then $2 else -1 end
  returning "lastCommit"`;

/** By this a process learns whether a commit whose reply was lost took effect. One job has it at a time. */
export interface Mark {
  name: string;
  lastCommit: number;
}

export function newMark(): Mark {
  return { name: `writer ${randomUUID()}`, lastCommit: 0 };
}

export function takeGuards(names: Iterable<string>, lastCommit = 0): Statement {
  return { sql: TAKE, parameters: [[...names].join(), lastCommit] };
}

/** Resolves exactly if the transaction is stored, unless the server stays out of reach. */
export async function commit(transaction: Transaction, guards: string[], mark: Mark, pool: pg.Pool): Promise<void> {
  const wasBroken = transaction.isBroken;
  // After a failed statement this fails too. A bare commit would undo the transaction, and report no error.
  transaction.statements.add(takeGuards([...guards, mark.name], ++mark.lastCommit));
  try {
    await transaction.commit();
  } catch (error) {
    if (wasBroken || !transaction.isBroken) throw error;
    if (await wasCommitted(pool, mark)) return;
    Object.assign(mark, newMark());
    throw error;
  }
}

async function wasCommitted(pool: pg.Pool, { name, lastCommit }: Mark): Promise<boolean> {
  const deadlineMs = performance.now() + CHECK_TIMEOUT_MS;
  while (performance.now() < deadlineMs) {
    const result = await pool.query(CHECK, [name, lastCommit]).catch(() => sleep(RETRY_MS));
    if (result) return result.rows[0]?.lastCommit === lastCommit;
  }
  return false;
}

/** A mark that stays behind does no harm. */
export async function deleteMarks(pool: pg.Pool, marks: Mark[]): Promise<void> {
  const names = marks.filter(({ lastCommit }) => lastCommit > 0).map(({ name }) => name);
  if (names.length > 0) await pool.query(`delete from "guards" where "name" = any($1)`, [names]).catch(() => {});
}
