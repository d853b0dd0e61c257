import type { Address, Client } from "viem";
import { getBlock, getCode, readContract } from "viem/actions";
import { chargeCoinAbi as abi } from "../../backend/contract/abi.generated.ts";
import { readAccount } from "../../backend/contract/account.ts";
import { type Escrowed, findEscrowed } from "../../backend/sdk/reclaim.ts";
import type { ContractCall } from "../wallet/contract-call.ts";

/** All that the contract holds for one address. Times are Unix seconds. */
export interface Holdings {
  now: number;
  balance: bigint;
  claimable: bigint;
  escrowed: Escrowed[];
  deposit: { balance: bigint; sessionCap: bigint; dailyCap: bigint; pending: { amount: bigint; readyAt: number } };
}

export async function readHoldings(node: Client, contract: Address, driver: Address): Promise<Holdings> {
  if (!(await getCode(node, { address: contract })))
    throw new Error("There is no contract at this address on your wallet's network. Check both.");
  const [block, { balance, earnings, rewards }, escrowed, deposit] = await Promise.all([
    getBlock(node),
    readAccount(node, contract, driver),
    findEscrowed(node, contract, driver),
    readContract(node, { address: contract, abi, functionName: "getDeposit", args: [driver] }),
  ]).catch((cause: unknown) => {
    throw new Error("That contract did not answer as ChargeCoin does. Check its address, and try again.", { cause });
  });
  // The last block of a quiet chain can be old.
  const now = Math.max(Number(block.timestamp), Date.now() / 1000);
  return { now, balance, claimable: earnings + rewards, escrowed, deposit };
}

/** Gives notice for the whole deposit. */
export function noticeCall(driver: Address, { balance, sessionCap, dailyCap }: Holdings["deposit"]): ContractCall {
  // Servers hand out the lowest nonces, so a random one of 64 bits is free. With no signature to age, no deadline is needed.
  const [nonce = 0n] = crypto.getRandomValues(new BigUint64Array(1));
  const withdrawal = { driver, amount: balance, sessionCap, dailyCap, deadline: 2 ** 32 - 1, nonce };
  return { functionName: "requestWithdrawal", args: [withdrawal, "0x"] };
}
