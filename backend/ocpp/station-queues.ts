/** Runs the jobs of one station in order, one at a time. A station with nothing to do costs no memory. */
export class StationQueues {
  readonly #queues = new Map<string, { tail: Promise<void>; jobs: number }>();
  readonly #onError: (error: unknown, stationId: string) => void;

  constructor(onError: (error: unknown, stationId: string) => void) {
    this.#onError = onError;
  }

  run(stationId: string, job: () => Promise<void> | void): void {
    const queue = this.#queues.get(stationId) ?? { tail: Promise.resolve(), jobs: 0 };
    this.#queues.set(stationId, queue);
    queue.jobs++;
    queue.tail = queue.tail.then(async () => {
      try {
        await job();
      } catch (error) {
        this.#onError(error, stationId);
      }
      if (--queue.jobs === 0) this.#queues.delete(stationId);
    });
  }

  /** Counts the running job too. */
  length(stationId: string): number {
    return this.#queues.get(stationId)?.jobs ?? 0;
  }

  async drained(): Promise<void> {
    while (this.#queues.size > 0) await Promise.all([...this.#queues.values()].map((queue) => queue.tail));
  }
}
