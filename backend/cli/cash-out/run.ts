import { currencyOf, formatStablecoin, parseMoney } from "../../domain/pricing/currency.ts";
import * as sdk from "../../sdk/index.ts";
import { isServersFault } from "../direct-way.ts";
import { chg, money } from "../format.ts";
import type { ServerOptions } from "../server-options.ts";
import { printStep } from "../session-output.ts";
import { print, printJson } from "../terminal.ts";
import { loadAccount } from "../wallet.ts";
import { cashOutDirectly, connectToDesk, type DirectOptions } from "./direct.ts";

export type CashOutOptions = ServerOptions & DirectOptions;

export async function cashOut(text: string, options: CashOutOptions): Promise<void> {
  const { rpc, desk: address, deployment, gasKeyFile } = options;
  const direct = (rpc ?? address ?? deployment ?? gasKeyFile) === undefined ? undefined : await connectToDesk(options);
  const client = { url: options.url };
  const desk = direct?.desk ?? (await sdk.getDesk(client).catch(adviseDirectWay));
  const currency = currencyOf(desk);
  const amount = text === "all" ? undefined : parseMoney(text, currency, currency).chg;
  const owner = await loadAccount(options);

  const result = direct
    ? await cashOutDirectly(direct, owner, gasKeyFile ? await loadAccount({ keyFile: gasKeyFile }) : owner, amount)
    : await sdk.cashOut(client, owner, amount).catch(adviseDirectWay);
  if (options.json) return printJson({ address: owner.address, ...result });
  const [paid, fee] = [result.paid, result.fee].map((each) => formatStablecoin(each, desk.stablecoin));
  const terms = result.fee > 0n ? `after a fee of ${fee}` : "with no fee";
  printStep("Paid out", `${paid} for ${chg(result.chg)}, ${terms}`, result.transactionHash);
  if (direct || amount !== undefined) return;
  const { earnings, rewards } = await sdk.getAccount(client, owner.address);
  const left = BigInt(earnings) + BigInt(rewards);
  if (left > 0n) print(`${money(left, currency)} is left to claim, once it is enough for the server to pay the gas.`);
}

function adviseDirectWay(error: unknown): never {
  if (!isServersFault(error)) throw error;
  const advice = "To cash out with no server, add --rpc URL, and --desk ADDRESS or --deployment FILE.";
  throw new Error(`${error.message} ${advice}`, { cause: error });
}
