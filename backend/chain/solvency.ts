import type { PublicClient } from "viem";
import { chargeCoinAbi as abi } from "../contract/abi.generated.ts";
import { readBacking } from "../contract/desk/desk.ts";
import { EMPTY_LEDGER, totalOwed } from "../contract/ledger.ts";
import type { Deployment } from "../contract/typed-data.ts";
import { findIndexedBlocks } from "../store/chain/log.ts";
import { getMeta } from "../store/meta.ts";
import type { Store } from "../store/store.ts";

/**
 * Compares what the contract owes, by its events, with its balance at the last block whose events are known. An idle
 * indexer stays further behind than a node keeps its state, but has seen that no event came since. A desk must be backed, too.
 */
export async function readSolvency(client: PublicClient, store: Store, { contract, desk }: Deployment) {
  const { ledger, blockNumber } = await store.write(async ({ db }) => ({
    ledger: (await getMeta(db, "ledger")) ?? EMPTY_LEDGER,
    blockNumber: Math.max((await findIndexedBlocks(db, 1))[0]?.number ?? 0, (await getMeta(db, "checkedBlock")) ?? 0),
  }));
  const at = { address: contract, abi, blockNumber: BigInt(blockNumber) };
  const balance = await client.readContract({ ...at, functionName: "balanceOf", args: [contract] });
  const backing = desk && (await readBacking(client, contract, desk));
  const solvent = balance === totalOwed(ledger) && backing?.isBacked !== false;
  return { ...ledger, blockNumber, balance, solvent, ...(backing && { desk: backing }) };
}
