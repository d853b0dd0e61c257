import { Argument, Command } from "commander";
import { type Part, runParts, selectParts } from "./parts.ts";
import { LOG_FOLDER } from "./programs.ts";

/** Runs the parts that the command line names, or all, prints one table, and fails if any part fails. */
export async function runCommand(command: string, allParts: Part[], concurrency: number): Promise<void> {
  const names = allParts.map(({ name }) => name);
  const { args } = new Command(command)
    .addArgument(new Argument("[parts...]", "run only these, and what they need").choices(names))
    .parse();
  const parts = selectParts(allParts, args);

  console.error(`Running ${parts.length} of the audit's ${allParts.length} parts. Logs are in ${LOG_FOLDER}.`);
  const rows = await runParts(parts, concurrency, ({ name, result, detail }) =>
    console.error(result === "pass" ? `✔ ${name}` : `✘ ${name}: ${detail}`),
  );

  const line = (name: string, result: string, time: string, detail: string) =>
    `${name.padEnd(12)}${result.padEnd(7)}${time.padStart(6)}  ${detail}`;
  console.log(`\n${line("Part", "Result", "Time", "Detail")}`);
  for (const { name, result, seconds, detail } of rows) {
    console.log(line(name, result, `${seconds} s`, detail.replace(/:?\n.*/s, ": see above")));
  }
  const failed = rows.filter(({ result }) => result !== "pass").length;
  console.log(`\n${command}: ${rows.length - failed} passed, ${failed} failed`);
  if (failed > 0) process.exitCode = 1;
}
