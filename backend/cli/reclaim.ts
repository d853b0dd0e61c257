import { Command, Option } from "commander";
import type { ReclaimOptions } from "./reclaim-expired.ts";
import { addKeyOption } from "./wallet.ts";

export const reclaimCommand = addKeyOption(
  new Command("reclaim")
    .description("take back prepayments that expired unsettled, straight from the contract, with no server")
    .addOption(new Option("--rpc <url>", "any JSON-RPC endpoint of the chain").env("RPC_URL").makeOptionMandatory())
    .option("--contract <address>", "the ChargeCoin contract")
    .addOption(new Option("--deployment <file>", "a deployment file, in place of --contract").conflicts("contract"))
    .option("--driver <address>", "whose prepayments; they go to this wallet alone (default: the key's)")
    .addOption(new Option("--session <id>", "one session, by the contract's id for it").conflicts("driver"))
    .option("--dry-run", "only list what is in escrow; with --driver it needs no key")
    .option("--json", "print the result as JSON, with amounts in base units"),
).action(async (options: ReclaimOptions) => (await import("./reclaim-expired.ts")).reclaimExpired(options));
