import type { CompiledQuery } from "kysely";
import type { Gatherer } from "./gatherer.ts";

const MAX_UNSENT = 200;
/** A larger write is sent at once, so that those which wait take little memory. */
const MAX_WAITING_VALUES = 64;
const WRITES = ["InsertQueryNode", "UpdateQueryNode", "DeleteQueryNode"];
/** The first name in a write is its table's. */
const TABLE = /^(?:insert into|update|delete from) ("\w+")/;

/**
 * One job's queries, in few round trips. A write goes with the next read. A job sees one moment of the data, so a read is
 * repeated only after a write to one of its tables.
 */
export class Queries {
  writeCount = 0;
  readonly #statements: Gatherer;
  /** Whether a write returns before it is sent. Its error is then that of the next read. */
  readonly #defersWrites: boolean;
  /** By text, and then by values. */
  readonly #reads = new Map<string, Map<string, Promise<unknown[]>>>();

  constructor(statements: Gatherer, defersWrites: boolean) {
    this.#statements = statements;
    this.#defersWrites = defersWrites;
  }

  get hasUnsentWrites(): boolean {
    return this.writeCount > 0 && this.#statements.length > 0;
  }

  async execute(statement: CompiledQuery): Promise<unknown[]> {
    const { sql, query } = statement;
    if (query.kind === "SelectQueryNode") return [...(await this.#read(statement))];
    this.writeCount++;
    const table = TABLE.exec(sql)?.[1] ?? "";
    for (const text of this.#reads.keys()) if (text.includes(table)) this.#reads.delete(text);
    const hasNoResult = WRITES.includes(query.kind) && !("returning" in query && query.returning);
    const hasRoom = this.#statements.length < MAX_UNSENT && statement.parameters.length <= MAX_WAITING_VALUES;
    const canWait = this.#defersWrites && hasNoResult && hasRoom;
    if (!canWait) return this.#statements.ask(statement);
    this.#statements.add(statement);
    return [];
  }

  #read(statement: CompiledQuery): Promise<unknown[]> {
    const byValues = this.#reads.get(statement.sql) ?? new Map<string, Promise<unknown[]>>();
    const values = JSON.stringify(statement.parameters);
    const rows = byValues.get(values) ?? this.#statements.ask(statement);
    this.#reads.set(statement.sql, byValues.set(values, rows));
    return rows;
  }
}
