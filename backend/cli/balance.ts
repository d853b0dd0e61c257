import { Command } from "commander";
import { addServerOptions, type ServerOptions } from "./server-options.ts";
import { printJson, printRows } from "./terminal.ts";
import { loadAccount } from "./wallet.ts";

export const balanceCommand = addServerOptions(
  new Command("balance")
    .description("show what a wallet holds and can claim")
    .argument("[address]", "any wallet's, which needs no key (default: the key's)"),
).action(async (given: string | undefined, options: ServerOptions) => {
  const { getAccount, getNetwork } = await import("../sdk/index.ts");
  const { call } = await import("../sdk/call.ts");
  const { currencyOf, formatStablecoin } = await import("../domain/pricing/currency.ts");
  const { parseAddress } = await import("./address-argument.ts");
  const { moneyAndChg } = await import("./format.ts");
  const client = { url: options.url };
  const address = given === undefined ? (await loadAccount(options)).address : parseAddress(given, "the argument");
  const [{ balance, earnings, rewards }, { desk }] = await Promise.all([
    getAccount(client, address),
    getNetwork(client),
  ]);
  const held = desk && (await call(client, "GET /api/desk/accounts/{address}", { params: { address } }));
  if (options.json) return printJson({ address, balance, earnings, rewards, ...held });
  const currency = currencyOf(desk);
  printRows([
    ["Wallet", address],
    ...(desk && held ? [["Stablecoin", formatStablecoin(BigInt(held.stablecoin), desk.stablecoin)]] : []),
    ["Balance", moneyAndChg(balance, currency)],
    ["Earnings to claim", moneyAndChg(earnings, currency)],
    ["Rewards to claim", moneyAndChg(rewards, currency)],
  ]);
});
