import { Command } from "commander";
import { addServerOptions, type ServerOptions } from "./server-options.ts";
import { printJson, printRows } from "./terminal.ts";
import { loadAccount } from "./wallet.ts";

export const balanceCommand = addServerOptions(
  new Command("balance")
    .description("show what a wallet holds and can claim")
    .argument("[address]", "any wallet's, which needs no key (default: the key's)"),
).action(async (given: string | undefined, options: ServerOptions) => {
  const { getAccount } = await import("../sdk/index.ts");
  const { parseAddress } = await import("./address-argument.ts");
  const { chg } = await import("./format.ts");
  const address = given === undefined ? (await loadAccount(options)).address : parseAddress(given, "the argument");
  const { balance, earnings, rewards } = await getAccount({ url: options.url }, address);
  if (options.json) return printJson({ address, balance, earnings, rewards });
  printRows([
    ["Wallet", address],
    ["Balance", chg(balance)],
    ["Earnings to claim", chg(earnings)],
    ["Rewards to claim", chg(rewards)],
  ]);
});
