import type { Logger } from "pino";
import { errorSummary } from "./error-summary.ts";

export interface Loop {
  /** Asks for a step soon. */
  wake(): void;
  /** Resolves after a whole step that began after this call, whether it worked or not. */
  run(): Promise<void>;
  /** Why the last step failed, if it did. */
  failure(): string | undefined;
  stop(): Promise<void>;
}

export interface LoopOptions {
  name: string;
  /** With infinity, it runs only when it is woken. */
  intervalMs: number;
  logger: Logger;
  /** While this returns false, steps are skipped. */
  mayRun?(): boolean;
  /** Returns true when there is more to do at once. */
  step(): Promise<boolean>;
}

/** Repeats a step, never two at a time. A step that throws is logged, and tried again after the interval. */
export function startLoop({ name, intervalMs, logger, mayRun = () => true, step }: LoopOptions): Loop {
  let current: Promise<void> = Promise.resolve();
  let next: Promise<void> | undefined;
  let failure: string | undefined;
  let stopped = false;

  async function work(): Promise<void> {
    next = undefined;
    try {
      while (!stopped && mayRun() && (await step()));
      if (failure !== undefined) logger.info(`${name} works again`);
      failure = undefined;
    } catch (error) {
      const message = errorSummary(error);
      if (message !== failure) logger.error({ cause: message }, `${name} failed, and will try again`);
      failure = message;
    }
  }

  function run(): Promise<void> {
    if (!next) {
      next = current.then(work);
      current = next;
    }
    return next;
  }

  const timer = intervalMs < Infinity ? setInterval(run, intervalMs) : undefined;
  return {
    wake: () => void run(),
    run,
    failure: () => failure,
    stop: async () => {
      stopped = true;
      clearInterval(timer);
      await current;
    },
  };
}
