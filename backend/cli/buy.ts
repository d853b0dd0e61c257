import { Command } from "commander";
import { addServerOptions, type ServerOptions } from "./server-options.ts";
import { printJson } from "./terminal.ts";
import { loadAccount } from "./wallet.ts";

export const buyCommand = addServerOptions(
  new Command("buy")
    .description("buy CHG with the wallet's stablecoin, with no ETH")
    .argument("<amount>", "what to pay, such as 20, or the CHG to get, such as 200CHG"),
).action(async (text: string, options: ServerOptions) => {
  const { buy, getDesk } = await import("../sdk/index.ts");
  const { currencyOf, parseMoney, stablecoinFor } = await import("../domain/pricing/currency.ts");
  const { printPurchase } = await import("./session-output.ts");
  const client = { url: options.url };
  const desk = await getDesk(client);
  const currency = currencyOf(desk);
  const paid = stablecoinFor(parseMoney(text, currency, currency).chg, BigInt(desk.price));
  const signer = await loadAccount(options);
  const bought = await buy(client, signer, paid);
  if (options.json) printJson({ address: signer.address, paid, ...bought });
  else printPurchase(bought, currency);
});
