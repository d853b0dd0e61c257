import { type Address, BaseError, type PublicClient } from "viem";
import { chargeCoinAbi as abi } from "../contract/abi.generated.ts";
import { chargeDeskAbi } from "../contract/desk/abi.generated.ts";
import { ifContractAnswers } from "../contract/desk/if-contract-answers.ts";
import type { Deployment } from "../contract/typed-data.ts";
import { getMeta, setMeta } from "../store/meta.ts";
import type { Db } from "../store/schema.ts";
import type { Store } from "../store/store.ts";
import { WrongDeployment } from "./wrong-deployment.ts";

/** Throws unless the endpoint serves this contract. */
export async function checkContract(client: PublicClient, { chainId, contract }: Deployment): Promise<void> {
  const served = await client.getChainId();
  if (served !== chainId)
    throw new WrongDeployment(`the RPC endpoint serves chain ${served}, and the deployment is on ${chainId}`);
  if (!(await client.getCode({ address: contract })))
    throw new WrongDeployment(`there is no contract at ${contract} on chain ${chainId}`);
}

/** Throws unless the desk on the chain is as the deployment says: people pay by those terms. */
export async function checkDesk(client: PublicClient, { contract, desk }: Deployment): Promise<void> {
  if (!desk) return;
  const at = { address: desk.address, abi: chargeDeskAbi };
  const [terms, isOpen, decimals] = await Promise.all([
    ifContractAnswers(client.readContract({ ...at, functionName: "terms" })),
    ifContractAnswers(client.readContract({ ...at, functionName: "isOpen" })),
    ifContractAnswers(client.readContract({ address: desk.stablecoin.address, abi, functionName: "decimals" })),
  ]);
  if (!terms || !isOpen) throw new WrongDeployment(`there is no open desk at ${desk.address}`);
  const stated = [contract, desk.stablecoin.address, desk.price, BigInt(desk.feeBps), desk.operator];
  if (decimals !== desk.stablecoin.decimals || stated.some((value, index) => value !== terms[index]))
    throw new WrongDeployment(`the desk at ${desk.address} has other terms than the deployment file says`);
}

/** Throws if the endpoint has no such contract, or the key is not its oracle. Returns the error if it is unreachable. */
export async function checkDeployment(
  client: PublicClient,
  deployment: Deployment,
  oracle: Address,
): Promise<BaseError | undefined> {
  try {
    await checkContract(client, deployment);
    await checkDesk(client, deployment);
    const contractOracle = await client.readContract({ address: deployment.contract, abi, functionName: "oracle" });
    if (contractOracle === oracle) return undefined;
    throw new WrongDeployment(`the oracle's key is that of ${oracle}, and the contract's oracle is ${contractOracle}`);
  } catch (error) {
    if (!(error instanceof BaseError)) throw error;
    const mismatch = error.walk((cause) => cause instanceof WrongDeployment);
    if (mismatch) throw mismatch;
    return error;
  }
}

/**
 * A database stays bound to one deployment: under another, its sessions would refer to other people's money.
 * Running charges need their cut-off, so a key that was confirmed before is accepted during an `outage` of the chain.
 */
export function bindStore(
  store: Store,
  { chainId, contract }: Deployment,
  oracle: Address,
  outage: Error | undefined,
): Promise<void> {
  return store.write(async ({ db }) => {
    if (outage && (await getMeta(db, "confirmedOracle")) !== oracle) throw outage;
    if (!(await checkStoreBelongs(db, { chainId, contract }))) await setMeta(db, "deployment", { chainId, contract });
    await setMeta(db, "confirmedOracle", oracle);
  });
}

/** False if it is bound to no deployment yet. Throws if it is bound to another. */
export async function checkStoreBelongs(db: Db, { chainId, contract }: Deployment): Promise<boolean> {
  const bound = await getMeta(db, "deployment");
  if (!bound || (bound.chainId === chainId && bound.contract === contract)) return bound !== undefined;
  throw new Error(`the database belongs to contract ${bound.contract} on chain ${bound.chainId}`);
}
