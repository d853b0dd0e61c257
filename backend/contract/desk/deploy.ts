import { type Address, encodeDeployData, encodeFunctionData, erc20Abi, type TransactionReceipt } from "viem";
import { stablecoinFor } from "../../domain/pricing/currency.ts";
import { createdAddress, type TransactionRequest } from "../transact.ts";
import { chargeDeskAbi as abi } from "./abi.generated.ts";
import { chargeDeskBytecode as bytecode } from "./bytecode.generated.ts";
import type { Desk } from "./desk.ts";

export type DeskTerms = Omit<Desk, "address">;
export type DeskStep = "createDesk" | "approveChg" | "approveBacking" | "openDesk";

/** How the supply is divided when a desk opens. */
export interface Supply {
  /** Goes from the sender into the desk. */
  unsoldChg: bigint;
  /** Stays outside, and is backed with the sender's stablecoin. */
  soldChg: bigint;
}

export function deskSteps({ soldChg }: Pick<Supply, "soldChg">): DeskStep[] {
  return ["createDesk", "approveChg", ...(soldChg > 0n ? (["approveBacking"] as const) : []), "openDesk"];
}

export function deskCreation(
  contract: Address,
  { stablecoin, price, feeBps, operator }: DeskTerms,
): TransactionRequest {
  const args = [contract, stablecoin.address, price, BigInt(feeBps), operator] as const;
  return { data: encodeDeployData({ abi, bytecode, args }) };
}

/** Creates a desk for this contract, and opens it. */
export async function deployDesk(
  contract: Address,
  terms: DeskTerms,
  supply: Supply,
  run: (step: DeskStep, call: TransactionRequest) => Promise<TransactionReceipt>,
): Promise<Desk> {
  const address = createdAddress(await run("createDesk", deskCreation(contract, terms)));
  const backing = stablecoinFor(supply.soldChg, terms.price);
  const approval = (to: Address, amount: bigint): TransactionRequest => ({
    to,
    data: encodeFunctionData({ abi: erc20Abi, functionName: "approve", args: [address, amount] }),
  });
  await run("approveChg", approval(contract, supply.unsoldChg));
  if (deskSteps(supply).includes("approveBacking"))
    await run("approveBacking", approval(terms.stablecoin.address, backing));
  const data = encodeFunctionData({ abi, functionName: "open", args: [supply.unsoldChg, backing] });
  await run("openDesk", { to: address, data });
  return { address, ...terms };
}
