import { CompiledQuery } from "kysely";
import type { Db } from "./schema.ts";

const SAVEPOINT = CompiledQuery.raw("savepoint job");
const RELEASE = CompiledQuery.raw("release savepoint job");
const UNDO = CompiledQuery.raw("rollback to savepoint job");

export interface Savepoints {
  /** Undoes the part, and takes its effects off the list, if it throws. */
  attempt<T>(part: () => Promise<T>): Promise<T>;
  /** A full disk or a lost connection can end the whole transaction. Nothing of it may then be reported as stored. */
  throwIfLost(): void;
}

export function createSavepoints(db: Db, effects: (() => void)[]): Savepoints {
  let lost: { error: unknown } | undefined;
  function throwIfLost(): void {
    if (lost) throw lost.error;
  }

  async function attempt<T>(part: () => Promise<T>): Promise<T> {
    throwIfLost();
    const effectCount = effects.length;
    await db.executeQuery(SAVEPOINT);
    try {
      const result = await part();
      await db.executeQuery(RELEASE);
      return result;
    } catch (error) {
      effects.length = effectCount;
      await db
        .executeQuery(UNDO)
        .then(() => db.executeQuery(RELEASE))
        .catch(() => (lost ??= { error }));
      throw error;
    }
  }

  return { attempt, throwIfLost };
}
