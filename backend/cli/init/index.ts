import { Command, Option } from "commander";
import { addDeskOptions } from "../desk/options.ts";
import { wholeNumber } from "../server-options.ts";
import { addKeyOption } from "../wallet.ts";
import type { InitOptions } from "./plan.ts";

export const initCommand = addKeyOption(new Command("init"))
  .description(
    "make a network from one funded key: its keys, contract and settings. After an interruption, run it again",
  )
  .addOption(new Option("--rpc <url>", "the chain's JSON-RPC endpoint").env("RPC_URL"))
  .option("--dir <folder>", "where the keys and settings go", ".")
  .option("--public-url <url>", "where people and chargers will reach the server (default: this machine alone)")
  .option("--reward-pool <amount>", "goes from the supply into the reward pool, for good", "0")
  .option("--daily-reward-budget <amount>", "the most that the pool pays in a day (with a desk: a thirtieth of it)")
  .option("--sessions <count>", "how many sessions' gas the oracle is given", wholeNumber(50, 1_000_000), 100)
  .option("--dry-run", "show the plan and its cost, and send and write nothing")
  .option("--yes", "do not ask before sending; only a terminal is ever asked")
  .optionsGroup("A first station, with a key for its owner and one for a driver:")
  .option("--station <id>", "its charger's OCPP identity")
  .option("--rated-power <power>", "the most that one connector delivers, such as 22kW")
  .option("--per-kwh <price>", "its price for energy: in the desk's currency, or in CHG if there is no desk")
  .action(async (options: InitOptions) => (await import("./run.ts")).init(options));
addDeskOptions(initCommand);
