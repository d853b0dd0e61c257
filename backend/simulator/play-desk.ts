import { createdAddress } from "../contract/transact.ts";
import type { CreateDesk } from "./dev-chain.ts";
import { playEuroBytecode } from "./play-euro.generated.ts";

/** The demo's desk sells CHG at 0.80 of a play euro, and takes a fee of 1%. */
export const createPlayDesk: CreateDesk = async (chain) => {
  const created = await chain.send("contractOwner", (owner) => owner.sendTransaction({ data: playEuroBytecode }));
  const stablecoin = { address: createdAddress(created), symbol: "PEUR", decimals: 6 };
  return { stablecoin, currency: "EUR", price: 800_000n, feeBps: 100 };
};
