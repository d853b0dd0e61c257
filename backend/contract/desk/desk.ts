import type { Address, Client } from "viem";
import { getBlockNumber, readContract } from "viem/actions";
import { chargeCoinAbi } from "../abi.generated.ts";
import { chargeDeskAbi as abi } from "./abi.generated.ts";
import { ifContractAnswers } from "./if-contract-answers.ts";
import { inspectStablecoin, type Stablecoin, stablecoinAbi } from "./stablecoin.ts";

/** A desk's terms, none of which can change. */
export interface Desk {
  address: Address;
  stablecoin: Stablecoin;
  /** What people read the stablecoin as, such as `EUR`. */
  currency: string;
  /** Of one whole CHG, in the stablecoin's base units. */
  price: bigint;
  feeBps: number;
  /** Collects the fees. */
  operator: Address;
}

/** In the stablecoin's base units. What is held beyond what is required is the operator's. */
export interface Backing {
  held: bigint;
  required: bigint;
  /** The CHG outside the desk. */
  soldChg: bigint;
  isBacked: boolean;
}

export const MAX_FEE_BPS = 300;
/** It begins with a letter, so that it can follow a number, and fits a charger's display. */
export const CURRENCY_CODE = /^(?!.*CHG$)[A-Z][A-Z0-9.]{1,11}$/i;

/** The token that a desk sells, and its terms. Throws if there is no open desk at the address. */
export async function readDesk(
  client: Client,
  chainId: number,
  address: Address,
): Promise<{ contract: Address; desk: Desk }> {
  const [terms, isOpen] = await Promise.all([
    ifContractAnswers(readContract(client, { address, abi, functionName: "terms" })),
    ifContractAnswers(readContract(client, { address, abi, functionName: "isOpen" })),
  ]);
  if (!terms || !isOpen) throw new Error(`there is no open desk at ${address} on chain ${chainId}`);
  const [contract, token, price, feeBps, operator] = terms;
  const { stablecoin, currency } = await inspectStablecoin(client, chainId, token);
  const desk = {
    address,
    stablecoin,
    currency: currency || stablecoin.symbol,
    price,
    feeBps: Number(feeBps),
    operator,
  };
  return { contract, desk };
}

/** All as of one block. */
export async function readBacking(client: Client, contract: Address, { address, stablecoin }: Desk): Promise<Backing> {
  const blockNumber = await getBlockNumber(client);
  const coin = { address: contract, abi: chargeCoinAbi, blockNumber };
  const token = { address: stablecoin.address, abi: stablecoinAbi, blockNumber };
  const [held, required, supply, unsold] = await Promise.all([
    readContract(client, { ...token, functionName: "balanceOf", args: [address] }),
    readContract(client, { address, abi, blockNumber, functionName: "requiredBacking" }),
    readContract(client, { ...coin, functionName: "totalSupply" }),
    readContract(client, { ...coin, functionName: "balanceOf", args: [address] }),
  ]);
  return { held, required, soldChg: supply - unsold, isBacked: held >= required };
}

/** What a wallet would be paid for this CHG now, and the fee that has been taken off it, in the stablecoin's base units. */
export async function quoteCashOut(
  client: Client,
  { address }: Pick<Desk, "address">,
  wallet: Address,
  chg: bigint,
): Promise<{ paid: bigint; fee: bigint }> {
  const [paid, fee] = await readContract(client, { address, abi, functionName: "quoteCashOut", args: [wallet, chg] });
  return { paid, fee };
}
