import type pg from "pg";
import { codeOf, runBatch, type Statement } from "./batch.ts";
import { Gatherer } from "./gatherer.ts";

/** A statement that was prepared before its table changed fails so, for as long as its connection lives. */
const CHANGED_RESULT_TYPE = "0A000";

/** One transaction on one connection. Statements that are asked together share a round trip. */
export class Transaction {
  readonly statements = new Gatherer((statements) => this.#send(statements));
  /** The line is down, or a statement's fate is unknown. */
  isBroken = false;
  readonly #client: pg.PoolClient;
  #sent: Promise<unknown> = Promise.resolve();
  #isOpen = false;
  #isReleased = false;
  #isStale = false;

  constructor(client: pg.PoolClient, begin: string) {
    this.#client = client;
    this.statements.add({ sql: begin });
    client.on("error", this.#noteBroken);
  }

  async commit(): Promise<void> {
    await this.statements.ask({ sql: "commit" });
    this.#isOpen = false;
  }

  /** Undoes what is not committed, and gives the connection back. */
  async release(): Promise<void> {
    this.#isReleased = true;
    await this.#sent;
    if (this.#isOpen && !this.isBroken) await runBatch(this.#client, [{ sql: "rollback" }]).catch(this.#noteBroken);
    this.#client.off("error", this.#noteBroken).release(this.isBroken || this.#isStale);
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
      this.isBroken ||= !this.#isReleased && (code === undefined || /^(08|57)/.test(code));
      this.#isStale ||= code === CHANGED_RESULT_TYPE;
    });
    return results;
  }

  readonly #noteBroken = (): void => {
    this.isBroken = true;
  };
}
