import { Command, Option } from "commander";
import { addChainOptions } from "../contract-call/options.ts";
import { addDeskOptions } from "../desk/options.ts";
import { addKeyOption } from "../wallet.ts";
import type { DeployOptions } from "./plan.ts";

export const deployCommand = addKeyOption(addChainOptions(new Command("deploy")))
  .description("deploy the contract and write its deployment file. After an interruption, run it again")
  .requiredOption("--oracle <address>", "reports usage; the server holds its key")
  .requiredOption("--registrar <address>", "admits stations")
  .option("--treasury <address>", "receives the supply or, with a desk, its fees (default: the deploying key)")
  .option("--reward-pool <amount>", "goes from the supply into the reward pool, for good")
  .option("--daily-reward-budget <amount>", "the most that the pool pays in a day (with a desk: a thirtieth of it)")
  .option("--dry-run", "check and show the plan, and send nothing")
  .optionsGroup("The owner, one of (default: the deploying key):")
  .addOption(
    new Option("--owner <address>", "a key or a multisig").conflicts(["timelock", "timelockDelay", "proposer"]),
  )
  .addOption(
    new Option("--timelock <address>", "an existing TimelockController").conflicts(["timelockDelay", "proposer"]),
  )
  .option("--timelock-delay <time>", "a new TimelockController with this delay, such as 48h")
  .option("--proposer <address...>", "who may schedule and cancel the new timelock's calls")
  .action(async (options: DeployOptions) => (await import("./run.ts")).deploy(options));
addDeskOptions(deployCommand);
