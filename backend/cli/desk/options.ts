import type { Command } from "commander";

export interface DeskOptions {
  stablecoin?: string;
  price?: string;
  fee?: string;
  currency?: string;
}

export function addDeskOptions(command: Command): Command {
  return command
    .optionsGroup("A desk, where CHG is bought and cashed out. Its terms can never change:")
    .option("--stablecoin <address>", "a token that can be paid by signature (EIP-3009), such as USDC or EURC")
    .option("--price <amount>", "of one CHG in the stablecoin, such as 0.10")
    .option("--fee <percent>", "on cashing out more than a wallet has bought, such as 1%. At most 3%")
    .option("--currency <code>", "what people read the stablecoin as (default: what the token says, such as USD)");
}
