import type { Statement } from "./batch.ts";

/** Holds statements until the code that asks for them can go no further, and then sends them together. */
export class Gatherer {
  readonly #run: (statements: Statement[]) => Promise<unknown[][]>;
  #unsent: Statement[] = [];
  #sending: Promise<unknown[][]> | undefined;

  constructor(run: (statements: Statement[]) => Promise<unknown[][]>) {
    this.#run = run;
  }

  get length(): number {
    return this.#unsent.length;
  }

  /** It goes with the next statement that is asked. */
  add(statement: Statement): void {
    this.#unsent.push(statement);
  }

  /** Gives its rows, or the first error among the statements that it went with. */
  async ask(statement: Statement): Promise<unknown[]> {
    const index = this.#unsent.push(statement) - 1;
    this.#sending ??= new Promise((resolve) => process.nextTick(resolve)).then(() => {
      this.#sending = undefined;
      return this.#run(this.#unsent.splice(0));
    });
    return (await this.#sending)[index] ?? [];
  }
}
