import { resolve } from "node:path";
import { Command } from "commander";
import { DEFAULT_PORT, wholeNumber } from "./server-options.ts";
import { stopSignal } from "./stop-signal.ts";
import { paint, print } from "./terminal.ts";

interface Options {
  port?: number;
  data: string;
  once?: boolean;
  history: boolean;
}

export const demoCommand = new Command("demo")
  .description("run a whole network on this machine: a chain, the backend and virtual chargers")
  .option(
    "--port <number>",
    `for HTTP and OCPP; 0 takes any free one (default: ${DEFAULT_PORT})`,
    wholeNumber(0, 65_535),
  )
  .option("--data <folder>", "where the chain and the database are kept", ".demo")
  .option("--once", "run one paid charge, print its receipt and exit")
  .option("--no-history", "start sooner, without the weeks of generated sessions")
  .action(async ({ data, once, history, port = once ? 0 : DEFAULT_PORT }: Options) => {
    const { signal, stopped } = stopSignal();
    print(`${paint("bold", "ChargeCoin demo")} ${paint("dim", "· a local chain, so no real money")}\n`);
    const { startDemo } = await import("../simulator/demo/index.ts");
    const output = await import("./demo-output.ts");
    const demo = await startDemo(resolve(data), port, { history: history && !once }).catch((error: Error) => {
      const isTaken = (error.cause as NodeJS.ErrnoException | undefined)?.code === "EADDRINUSE";
      throw isTaken
        ? new Error(`port ${port} is in use. Choose another with --port, or any free one with --port 0`)
        : error;
    });

    const chainLost = demo.network.chainExited.then(() => {
      throw new Error("the embedded chain has ended. Run the demo again to go on from its last saved state");
    });
    const ended = new AbortController();
    async function run(): Promise<void> {
      await output.printIntroduction(demo);
      if (!signal.aborted && (once || !demo.isResumed)) {
        await output.showFirstCharge(demo, AbortSignal.any([signal, ended.signal]));
      }
      if (history && !once && !signal.aborted) await output.generateHistory(demo, signal);
      if (once || signal.aborted) return;
      // Only now, because both steps above move the clock, and a reader of demo.json may too.
      await demo.open();
      output.printNextSteps(demo);
      await stopped;
    }

    try {
      await Promise.race([run(), chainLost]);
    } finally {
      ended.abort();
      await demo.close();
    }
    if (signal.aborted) print("\nStopped, and saved for the next run.");
    if (signal.aborted && once) process.exitCode = 130;
  });
