import { Command } from "commander";
import { errorSummary } from "../runtime/error-summary.ts";

const program = new Command("chargecoin").description("EV charging paid from a wallet and settled on-chain");

try {
  await program.parseAsync();
} catch (error) {
  console.error(`chargecoin: ${errorSummary(error)}`);
  process.exitCode = 1;
}
