import { resolve } from "node:path";
import { Command } from "commander";
import { errorSummary } from "../runtime/error-summary.ts";
import { replayCommand } from "./replay.ts";

// `npm run` starts in the checkout, but a path on the command line is meant from where it was typed.
const { npm_package_name, INIT_CWD } = process.env;
if (npm_package_name === "chargecoin" && INIT_CWD && process.cwd() === resolve(import.meta.dirname, "../..")) {
  process.chdir(INIT_CWD);
}

const program = new Command("chargecoin").description("EV charging paid from a wallet and settled on-chain");
program.addCommand(replayCommand);

try {
  await program.parseAsync();
} catch (error) {
  console.error(`chargecoin: ${errorSummary(error)}`);
  process.exitCode = 1;
}
