import type { DeskTerms } from "../../contract/desk/deploy.ts";
import type { Backing, Desk } from "../../contract/desk/desk.ts";
import { formatStablecoin } from "../../domain/pricing/currency.ts";
import { chg } from "../format.ts";

export function termsRows({ stablecoin, currency, price, feeBps, operator }: DeskTerms): string[][] {
  return [
    ["Stablecoin", `${stablecoin.symbol} at ${stablecoin.address}, shown as ${currency}`],
    ["Price", `${formatStablecoin(price, stablecoin)} a CHG, for ever`],
    ["Fee", `${feeBps / 100}% of a cash-out beyond what the wallet has bought, for ${operator}`],
  ];
}

export function deskRows(desk: Desk, { held, required, soldChg, isBacked }: Backing): string[][] {
  const write = (amount: bigint): string => formatStablecoin(amount, desk.stablecoin);
  const verdict = isBacked ? "backed" : "NOT BACKED";
  return [
    ["Desk", desk.address],
    ...termsRows(desk),
    ["Backing", `${verdict}: holds ${write(held)}, and needs ${write(required)} for ${chg(soldChg)}`],
    ["Fees to collect", write(isBacked ? held - required : 0n)],
  ];
}
