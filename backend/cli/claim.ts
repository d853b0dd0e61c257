import { Command } from "commander";
import type { ClaimOptions } from "./claim-earnings.ts";
import { addServerOptions } from "./server-options.ts";

export const claimCommand = addServerOptions(new Command("claim"))
  .description("move a wallet's earnings and rewards into it, with no ETH")
  .optionsGroup("With no server. Either of these sends it straight to the chain, and the wallet pays the gas:")
  .option("--rpc <url>", "the chain's JSON-RPC endpoint (default: RPC_URL)")
  .option("--deployment <file>", "the deployment file (default: DEPLOYMENT_FILE, or deployment.json)")
  .action(async (options: ClaimOptions) => (await import("./claim-earnings.ts")).claimEarnings(options));
