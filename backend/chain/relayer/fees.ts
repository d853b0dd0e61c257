import type { PublicClient } from "viem";

/** In wei per gas. A chain without EIP-1559 has no `tip`, and charges all of `maxFee`. */
export interface Fees {
  maxFee: bigint;
  tip?: bigint;
}

export interface FeeMarket {
  /** The lowest fee with which a transaction can enter a block. */
  minimum: bigint;
  /** Fees that get a transaction mined soon, even if the base fee doubles. */
  recommended: Fees;
  /** The most gas that one transaction may ask for. */
  gasCap: bigint;
}

/** EIP-7825. */
const TRANSACTION_GAS_CAP = 16_777_216n;

export async function readFeeMarket(client: PublicClient): Promise<FeeMarket> {
  const { baseFeePerGas, gasLimit } = await client.getBlock();
  const gasCap = min(gasLimit, TRANSACTION_GAS_CAP);
  if (baseFeePerGas === null) {
    const gasPrice = await client.getGasPrice();
    return { minimum: gasPrice, recommended: { maxFee: gasPrice }, gasCap };
  }
  const tip = await client.estimateMaxPriorityFeePerGas();
  return { minimum: baseFeePerGas, recommended: { maxFee: 2n * baseFeePerGas + tip, tip }, gasCap };
}

/** What to offer, within the ceiling. Undefined if that is not enough for a block, or to replace the `earlier` offer. */
export function feesToOffer({ minimum, recommended }: FeeMarket, ceiling: bigint, earlier?: Fees): Fees | undefined {
  const needed = max(minimum, replacementFee(earlier?.maxFee));
  if (needed > ceiling) return undefined;
  const maxFee = min(ceiling, max(recommended.maxFee, needed));
  return recommended.tip === undefined
    ? { maxFee }
    : { maxFee, tip: min(maxFee, max(recommended.tip, replacementFee(earlier?.tip))) };
}

/** Nodes take a replacement only if each of its fees is a tenth higher. */
function replacementFee(fee: bigint | undefined): bigint {
  return fee === undefined ? 0n : fee + fee / 8n + 1n;
}

const min = (a: bigint, b: bigint): bigint => (a < b ? a : b);
const max = (a: bigint, b: bigint): bigint => (a > b ? a : b);
