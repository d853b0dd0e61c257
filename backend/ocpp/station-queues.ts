/** Runs the jobs of one station in order, one at a time. A station with nothing to do costs no memory. */
export class StationQueues {
  readonly #lanes = new Map<string, { tail: Promise<void>; jobs: number }>();
  readonly #onError: (error: unknown, stationId: string) => void;

  constructor(onError: (error: unknown, stationId: string) => void) {
    this.#onError = onError;
  }

  run(stationId: string, job: () => Promise<void> | void): void {
    const lane = this.#lanes.get(stationId) ?? { tail: Promise.resolve(), jobs: 0 };
    this.#lanes.set(stationId, lane);
    lane.jobs++;
    lane.tail = lane.tail.then(async () => {
      try {
        await job();
      } catch (error) {
        this.#onError(error, stationId);
      }
      if (--lane.jobs === 0) this.#lanes.delete(stationId);
    });
  }

  /** Counts the running job too. */
  length(stationId: string): number {
    return this.#lanes.get(stationId)?.jobs ?? 0;
  }

  async drained(): Promise<void> {
    while (this.#lanes.size > 0) await Promise.all([...this.#lanes.values()].map((lane) => lane.tail));
  }
}
