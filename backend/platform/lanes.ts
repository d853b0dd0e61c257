/** Runs the work of one key in order, one at a time. A key with nothing to do costs no memory. */
export class Lanes {
  readonly #lanes = new Map<string, { tail: Promise<void>; length: number }>();

  /** With several keys it waits for each in turn, so all callers must list theirs in one order. */
  run<Result>([key, ...rest]: readonly string[], work: () => Promise<Result>): Promise<Result> {
    if (key === undefined) return work();
    const lane = this.#lanes.get(key) ?? { tail: Promise.resolve(), length: 0 };
    this.#lanes.set(key, lane);
    lane.length++;
    const result = lane.tail.then(() => this.run(rest, work));
    const leave = (): void => {
      if (--lane.length === 0) this.#lanes.delete(key);
    };
    lane.tail = result.then(leave, leave);
    return result;
  }

  /** Counts the running work too. */
  length(key: string): number {
    return this.#lanes.get(key)?.length ?? 0;
  }

  async drained(): Promise<void> {
    while (this.#lanes.size > 0) await Promise.all([...this.#lanes.values()].map((lane) => lane.tail));
  }
}
