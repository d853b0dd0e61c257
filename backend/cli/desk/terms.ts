import { type Address, type PublicClient, parseUnits } from "viem";
import type { DeskTerms } from "../../contract/desk/deploy.ts";
import { CURRENCY_CODE, MAX_FEE_BPS } from "../../contract/desk/desk.ts";
import { inspectStablecoin, readStablecoinBalance } from "../../contract/desk/stablecoin.ts";
import { formatStablecoin } from "../../domain/pricing/currency.ts";
import * as read from "../contract-call/values.ts";
import type { DeskOptions } from "./options.ts";

export const LICENCE_NOTE = "Selling a token that can be cashed out may need a licence where you operate.";

/** Undefined if no desk is asked for. Throws on terms that a desk could not work with. */
export async function readDeskTerms(
  client: PublicClient,
  operator: Address,
  options: DeskOptions,
): Promise<DeskTerms | undefined> {
  const missing = [options.stablecoin, options.price, options.fee].filter((part) => part === undefined).length;
  if (missing === 3 && options.currency === undefined) return undefined;
  if (missing > 0) throw new Error("a desk needs --stablecoin, --price and --fee");
  const feeBps = read.basisPoints(options.fee, "--fee");
  if (feeBps > MAX_FEE_BPS) throw new Error(`--fee must be at most ${MAX_FEE_BPS / 100}%`);

  const address = read.address(options.stablecoin, "--stablecoin");
  const { stablecoin, currency: stated } = await inspectStablecoin(client, await client.getChainId(), address);
  const currency = options.currency?.toUpperCase() ?? (stated || stablecoin.symbol);
  if (!CURRENCY_CODE.test(currency)) throw new Error("set --currency to a code such as EUR or USD");
  return { stablecoin, currency, price: readPrice(options.price ?? "", stablecoin.decimals), feeBps, operator };
}

function readPrice(text: string, decimals: number): bigint {
  const isNumber = new RegExp(`^(?=.*[1-9])\\d{0,4}(\\.\\d{1,${decimals}})?$`).test(text.trim());
  if (isNumber) return parseUnits(text.trim(), decimals);
  throw new Error(`--price must be a number above 0 and below 10,000, such as 0.10, with at most ${decimals} decimals`);
}

/** Throws unless the wallet holds the stablecoin that opening the desk takes. */
export async function requireBacking(
  client: PublicClient,
  wallet: Address,
  { stablecoin }: DeskTerms,
  backing: bigint,
): Promise<void> {
  const held = await readStablecoinBalance(client, stablecoin, wallet);
  if (held >= backing) return;
  const [has, needs] = [held, backing].map((amount) => formatStablecoin(amount, stablecoin));
  throw new Error(`${wallet} holds ${has}, and needs ${needs} to back the CHG that stays outside the desk`);
}
