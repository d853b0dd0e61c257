/** Runs the work of one key in order, one at a time. A key with nothing to do costs no memory. */
export class Lanes {
  readonly #tails = new Map<string, Promise<unknown>>();

  /** With several keys it waits for each in turn, so all callers must list theirs in one order. */
  run<Result>([key, ...rest]: readonly string[], work: () => Promise<Result>): Promise<Result> {
    if (key === undefined) return work();
    const result = Promise.resolve(this.#tails.get(key)).then(() => this.run(rest, work));
    const leave = (): void => {
      if (this.#tails.get(key) === tail) this.#tails.delete(key);
    };
    const tail = result.then(leave, leave);
    this.#tails.set(key, tail);
    return result;
  }
}
