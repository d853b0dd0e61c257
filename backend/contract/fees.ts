import { type Address, formatEther, formatGwei, type PublicClient } from "viem";
import { readDataFee, USUAL_FEE_CAP_WEI } from "./gas.ts";
import { describeChain } from "./known-chains.ts";

/* The fees of a transaction that a command sends from someone's own key. */

export type Fees = { maxFeePerGas: bigint; maxPriorityFeePerGas: bigint } | { gasPrice: bigint };

/** What one or more transactions take at most. */
export interface Load {
  gas: bigint;
  dataBytes: number;
}

/**
 * Leaves room for the base fee to double, or for less if only that keeps `gas` within a node's usual cap.
 * Only the block's actual base fee is paid.
 */
export async function readFees(client: PublicClient, gas = 1n): Promise<Fees> {
  const { baseFeePerGas } = await client.getBlock();
  if (typeof baseFeePerGas !== "bigint") return { gasPrice: await client.getGasPrice() };
  const maxPriorityFeePerGas = await client.estimateMaxPriorityFeePerGas();
  const [ample, capped] = [2n * baseFeePerGas + maxPriorityFeePerGas, USUAL_FEE_CAP_WEI / gas];
  // The base fee rises by an eighth a block at most.
  const isCappedEnough = capped < ample && capped >= baseFeePerGas + baseFeePerGas / 8n + maxPriorityFeePerGas;
  return { maxPriorityFeePerGas, maxFeePerGas: isCappedEnough ? capped : ample };
}

export function feePerGas(fees: Fees): bigint {
  return "gasPrice" in fees ? fees.gasPrice : fees.maxFeePerGas;
}

export async function readCostWei(client: PublicClient, { gas, dataBytes }: Load, fees: Fees): Promise<bigint> {
  return gas * feePerGas(fees) + (await readDataFee(client, dataBytes));
}

export async function requireGasMoney(client: PublicClient, address: Address, neededWei: bigint): Promise<void> {
  const heldWei = await client.getBalance({ address });
  if (heldWei >= neededWei) return;
  const { coin } = await describeChain(await client.getChainId());
  throw new Error(
    `${address} needs up to ${formatEther(neededWei)} ${coin} for gas, and holds ${formatEther(heldWei)}`,
  );
}

/** No node tells its cap, so this is a warning for a fee above the usual one. */
export function explainFeeCap(gas: bigint, fees: Fees, coin: string): string | undefined {
  const feeWei = gas * feePerGas(fees);
  if (feeWei <= USUAL_FEE_CAP_WEI) return undefined;
  return (
    `A transaction of ${gas} gas can cost ${formatEther(feeWei)} ${coin} now, and most nodes refuse a fee above 1 ${coin}. ` +
    `Wait until gas costs under ${formatGwei(USUAL_FEE_CAP_WEI / gas)} gwei, or use a node with a higher --rpc.txfeecap.`
  );
}
