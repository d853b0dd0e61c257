import { Command } from "commander";
import { addChainOptions, addSendOptions, type SendOptions } from "../contract-call/options.ts";
import { addKeyOption } from "../wallet.ts";
import type { AddOptions } from "./add.ts";
import { addDeskOptions } from "./options.ts";

const add = addKeyOption(addChainOptions(new Command("add")))
  .description(
    "give a network a desk, with the key that holds the unsold CHG. It backs all other CHG with its stablecoin",
  )
  .option("--keep <amount>", "stays in the key's wallet, and is backed too", "0")
  .option("--operator <address>", "collects the fees, and cannot be replaced (default: the key)")
  .option("--dry-run", "check and show the plan, and send nothing")
  .option("--yes", "do not ask before sending; only a terminal is ever asked")
  .action(async (options: AddOptions) => (await import("./add.ts")).addDesk(options));

const collectFees = addSendOptions(new Command("collect-fees"))
  .description("pay out what the desk holds beyond its backing (its operator)")
  .argument("[recipient]", "default: the operator")
  .action(async (to: string | undefined, options: SendOptions) =>
    (await import("./collect-fees.ts")).collectFees(to, options),
  );

export const deskCommand = new Command("desk")
  .description("add the desk, where CHG is bought and cashed out, and collect its fees")
  .addCommand(addDeskOptions(add))
  .addCommand(collectFees);
