import type { Address, Client } from "viem";
import { readContract } from "viem/actions";
import { chargeCoinAbi as abi } from "./abi.generated.ts";

/** In base units. `earnings` and `rewards` are what a claim would pay. */
export async function readAccount(client: Client, contract: Address, account: Address) {
  const target = { address: contract, abi, args: [account] } as const;
  const [balance, [earnings, rewards]] = await Promise.all([
    readContract(client, { ...target, functionName: "balanceOf" }),
    readContract(client, { ...target, functionName: "claimable" }),
  ]);
  return { balance, earnings, rewards };
}
