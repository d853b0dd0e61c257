import type { PublicClient } from "viem";
import { checkContract } from "../../chain/check-deployment.ts";
import { createChainClient } from "../../chain/client.ts";
import { chargeCoinAbi as abi } from "../../contract/abi.generated.ts";
import { readDeploymentFile } from "../../contract/deployment-file.ts";
import { errorSummary, hideUrlSecrets } from "../../platform/error-summary.ts";
import type { ChainOptions } from "./options.ts";

export type Connection = Awaited<ReturnType<typeof connect>>;

export async function connectToChain({
  rpc = "",
}: Pick<ChainOptions, "rpc">): Promise<{ client: PublicClient; chainId: number }> {
  if (!/^https?:$/.test(URL.parse(rpc)?.protocol ?? ""))
    throw new Error("set --rpc or RPC_URL to an http or https URL");
  const client = createChainClient(rpc);
  try {
    return { client, chainId: await client.getChainId() };
  } catch (error) {
    throw new Error(`the RPC endpoint does not answer: ${hideUrlSecrets(errorSummary(error), rpc)}`);
  }
}

/** Spread `at` into a read of the contract. */
export async function connect(options: ChainOptions) {
  const { client } = await connectToChain(options);
  const deployment = readDeploymentFile(options.deployment);
  await checkContract(client, deployment);
  const { chainId, contract, startBlock, desk } = deployment;
  return { client, chainId, startBlock, desk, at: { address: contract, abi } };
}
