import type { CompiledQuery } from "kysely";
import type pg from "pg";
import { codeOf, runBatch, type Statement } from "./batch.ts";
import { Gatherer } from "./gatherer.ts";

const MAX_UNSENT = 32;
const WRITES = ["InsertQueryNode", "UpdateQueryNode", "DeleteQueryNode"];
/** The first name in a write is its table's. */
const TABLE = /^(?:insert into|update|delete from) ("\w+")/;
/** A statement that was prepared before its table changed fails so, for as long as its connection lives. */
const CHANGED_RESULT_TYPE = "0A000";

/**
 * One transaction on one connection, in few round trips. Reads that are asked together are sent together, and a write
 * goes with the next read. As it sees one moment of the data, a read is repeated only after a write to one of its tables.
 */
export class Transaction {
  writeCount = 0;
  /** The line is down, or a statement's fate is unknown. */
  isBroken = false;
  readonly #client: pg.PoolClient;
  readonly #gatherer = new Gatherer((statements) => this.#send(statements));
  /** Whether a write returns before it is sent. Its error is then that of the next read. */
  readonly #defersWrites: boolean;
  /** By text, and then by values. */
  readonly #reads = new Map<string, Map<string, Promise<unknown[]>>>();
  #sent: Promise<unknown> = Promise.resolve();
  #isOpen = false;
  #isReleased = false;
  #isStale = false;

  constructor(client: pg.PoolClient, begin: string, defersWrites: boolean) {
    this.#client = client;
    this.#defersWrites = defersWrites;
    this.add({ sql: begin });
    client.on("error", this.#noteBroken);
  }

  async execute(statement: CompiledQuery): Promise<unknown[]> {
    const { sql, query } = statement;
    if (query.kind === "SelectQueryNode") return [...(await this.#read(statement))];
    this.writeCount++;
    const table = TABLE.exec(sql)?.[1] ?? "";
    for (const text of this.#reads.keys()) if (text.includes(table)) this.#reads.delete(text);
    const hasNoResult = WRITES.includes(query.kind) && !("returning" in query && query.returning);
    if (!this.#defersWrites || !hasNoResult || this.#gatherer.length >= MAX_UNSENT)
      return this.#gatherer.ask(statement);
    this.add(statement);
    return [];
  }

  get hasUnsentWrites(): boolean {
    return this.writeCount > 0 && this.#gatherer.length > 0;
  }

  add(statement: Statement): void {
    this.#gatherer.add(statement);
  }

  async commit(): Promise<void> {
    await this.#gatherer.ask({ sql: "commit" });
    this.#isOpen = false;
  }

  /** Undoes what is not committed, and gives the connection back. */
  async release(): Promise<void> {
    this.#isReleased = true;
    await this.#sent;
    if (this.#isOpen && !this.isBroken) await runBatch(this.#client, [{ sql: "rollback" }]).catch(this.#noteBroken);
    this.#client.off("error", this.#noteBroken).release(this.isBroken || this.#isStale);
  }

  #read(statement: CompiledQuery): Promise<unknown[]> {
    const byValues = this.#reads.get(statement.sql) ?? new Map<string, Promise<unknown[]>>();
    const values = JSON.stringify(statement.parameters);
    const rows = byValues.get(values) ?? this.#gatherer.ask(statement);
    this.#reads.set(statement.sql, byValues.set(values, rows));
    return rows;
  }

  /** One batch at a time. */
  #send(statements: Statement[]): Promise<unknown[][]> {
    const results = this.#sent.then(() => {
      if (this.#isReleased) throw new Error("a job's query came after its end");
      this.#isOpen = true;
      return runBatch(this.#client, statements);
    });
    this.#sent = results.catch((error: unknown) => {
      const code = codeOf(error);
      // Classes 08 and 57 are the end of a connection, and an operator's or a time-out's intervention.
      this.isBroken ||= code === undefined || /^(08|57)/.test(code);
      this.#isStale ||= code === CHANGED_RESULT_TYPE;
    });
    return results;
  }

  readonly #noteBroken = (): void => {
    this.isBroken = true;
  };
}
