import type { Address, PublicClient } from "viem";
import { chargeCoinAbi as abi } from "../contract/abi.generated.ts";
import type { Deployment } from "../contract/typed-data.ts";
import { getMeta, setMeta } from "../store/meta.ts";
import type { Db } from "../store/schema.ts";
import type { Store } from "../store/store.ts";

/** Throws unless the endpoint serves this contract. */
export async function checkContract(client: PublicClient, { chainId, contract }: Deployment): Promise<void> {
  const served = await client.getChainId();
  if (served !== chainId)
    throw new Error(`the RPC endpoint serves chain ${served}, and the deployment is on ${chainId}`);
  if (!(await client.getCode({ address: contract })))
    throw new Error(`there is no contract at ${contract} on chain ${chainId}`);
}

/** Throws unless the endpoint serves this contract, and the key is its oracle. */
export async function checkDeployment(client: PublicClient, deployment: Deployment, oracle: Address): Promise<void> {
  await checkContract(client, deployment);
  const appointed = await client.readContract({ address: deployment.contract, abi, functionName: "oracle" });
  if (appointed !== oracle)
    throw new Error(`the oracle's key is that of ${oracle}, and the contract's oracle is ${appointed}`);
}

/** A database belongs to one deployment for good: its sessions would mean other people's money in another. */
export function bindStore(store: Store, { chainId, contract }: Deployment): Promise<void> {
  return store.write(async ({ db }) => {
    if (!(await checkStoreBelongs(db, { chainId, contract }))) await setMeta(db, "deployment", { chainId, contract });
  });
}

/** False if it is bound to no deployment yet. Throws if it is bound to another. */
export async function checkStoreBelongs(db: Db, { chainId, contract }: Deployment): Promise<boolean> {
  const bound = await getMeta(db, "deployment");
  if (!bound || (bound.chainId === chainId && bound.contract === contract)) return bound !== undefined;
  throw new Error(`the database belongs to contract ${bound.contract} on chain ${bound.chainId}`);
}
