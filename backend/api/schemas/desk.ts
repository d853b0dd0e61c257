import { z } from "zod";
import type { Desk } from "../../contract/desk/desk.ts";
import { addressText, amountText } from "./common.ts";

export const stablecoinText = z.string().meta({ description: "In the stablecoin's base units" });

export const deskTermsSchema = z.object({
  address: addressText,
  stablecoin: z.object({ address: addressText, symbol: z.string(), decimals: z.int() }),
  currency: z.string().meta({ description: "What people read the stablecoin as, such as EUR" }),
  price: z.string().meta({ description: "Of one whole CHG, in the stablecoin's base units" }),
  feeBps: z.int().meta({ description: "Of a cash-out beyond what the wallet has bought, in hundredths of a percent" }),
  operator: addressText,
  buyUrl: z.string().nullable().meta({ description: "Where the operator sends people to get the stablecoin" }),
});

export const backingSchema = z.object({
  held: stablecoinText,
  required: stablecoinText,
  soldChg: amountText.meta({ description: "All CHG outside the desk" }),
  isBacked: z.boolean(),
});

export type DeskTermsView = z.input<typeof deskTermsSchema>;

export function deskTermsView(desk: Desk, buyUrl: string | undefined): DeskTermsView {
  return { ...desk, price: String(desk.price), buyUrl: buyUrl ?? null };
}
