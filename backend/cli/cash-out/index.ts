import { Command, Option } from "commander";
import { addServerOptions } from "../server-options.ts";
import type { CashOutOptions } from "./run.ts";

export const cashOutCommand = addServerOptions(new Command("cash-out"))
  .description("claim a wallet's earnings and rewards, and sell its CHG for the stablecoin, with no ETH")
  .argument("[amount]", "such as 20, in the currency and before any fee, or 200CHG", "all")
  .optionsGroup("With no server. Any of these sends it straight to the chain, and the wallet pays the gas:")
  .option("--rpc <url>", "the chain's JSON-RPC endpoint (default: RPC_URL)")
  .addOption(new Option("--desk <address>", "the desk's address").conflicts("deployment"))
  .option("--deployment <file>", "the deployment file, which names the desk (default: deployment.json)")
  .option("--gas-key-file <file>", "the key of another wallet, which pays the gas and gets nothing")
  .action(async (amount: string, options: CashOutOptions) => (await import("./run.ts")).cashOut(amount, options));
