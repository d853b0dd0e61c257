import { Lanes } from "../platform/lanes.ts";

/** Runs the jobs of one station in order, one at a time. Nobody waits for a job, so its failure goes to `onError`. */
export class StationQueues {
  readonly #lanes = new Lanes();
  readonly #onError: (error: unknown, stationId: string) => void;

  constructor(onError: (error: unknown, stationId: string) => void) {
    this.#onError = onError;
  }

  run(stationId: string, job: () => Promise<void> | void): void {
    void this.#lanes.run([stationId], async () => {
      try {
        await job();
      } catch (error) {
        this.#onError(error, stationId);
      }
    });
  }

  /** Counts the running job too. */
  length(stationId: string): number {
    return this.#lanes.length(stationId);
  }

  drained(): Promise<void> {
    return this.#lanes.drained();
  }
}
