import type { Account, Address, Client, Hex } from "viem";
import { readContract, waitForTransactionReceipt, writeContract } from "viem/actions";
import { chargeCoinAbi as abi } from "../contract/abi.generated.ts";
import { prepaidSessionKey } from "../contract/ids.ts";

/* These take a viem client of any node, and need no ChargeCoin server. */

/** A prepayment that is still in escrow. */
export interface Escrowed {
  key: Hex;
  /** In base units. */
  prepayment: bigint;
  /** Unix seconds. From then on anyone may return it to its driver. */
  expiry: number;
}

const READS_AT_ONCE = 8;
const RECEIPT_POLL_MS = 1000;

/** Undefined for a session that is closed or does not exist. */
export async function readEscrowed(client: Client, contract: Address, key: Hex): Promise<Escrowed | undefined> {
  const call = { address: contract, abi, functionName: "getSession", args: [key] } as const;
  const [prepayment, , , expiry] = await readContract(client, call);
  return prepayment > 0n ? { key, prepayment, expiry } : undefined;
}

/**
 * Reads the driver's bitmap of used nonces up to its first empty word, as servers fill it from the lowest.
 * That needs no logs, which many nodes limit or have pruned.
 */
export async function findEscrowed(client: Client, contract: Address, driver: Address): Promise<Escrowed[]> {
  const found: (Escrowed | undefined)[] = [];
  for (let word = 0n; ; word++) {
    const used = await readContract(client, {
      address: contract,
      abi,
      functionName: "usedNonces",
      args: [driver, word],
    });
    if (used === 0n) return found.filter((each) => each !== undefined);
    const keys = Array.from({ length: 256 }, (_, bit) => BigInt(bit))
      .filter((bit) => (used >> bit) & 1n)
      .map((bit) => prepaidSessionKey(driver, word * 256n + bit));
    while (keys.length > 0) {
      const reads = keys.splice(0, READS_AT_ONCE).map((key) => readEscrowed(client, contract, key));
      found.push(...(await Promise.all(reads)));
    }
  }
}

/** Returns an expired prepayment to its driver. `payer` pays the gas. Resolves with the mined transaction's hash. */
export async function reclaim(client: Client, contract: Address, payer: Account, key: Hex): Promise<Hex> {
  const call = { address: contract, abi, functionName: "reclaim", args: [key] } as const;
  const hash = await writeContract(client, { ...call, account: payer, chain: null });
  const { status } = await waitForTransactionReceipt(client, { hash, pollingInterval: RECEIPT_POLL_MS });
  if (status !== "success") throw new Error(`the transaction ${hash} reverted`);
  return hash;
}
