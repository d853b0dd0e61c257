import type { PublicClient } from "viem";

/** In wei per gas. A chain without EIP-1559 has no `tip`, and charges all of `most`. */
export interface Fees {
  most: bigint;
  tip?: bigint;
}

export interface Market {
  /** The least with which a transaction can enter a block. */
  least: bigint;
  /** What gets one mined soon, even if the base fee doubles. */
  going: Fees;
  /** The most gas that one transaction may ask for. */
  gasCap: bigint;
}

/** EIP-7825. */
const TRANSACTION_GAS_CAP = 16_777_216n;

export async function readMarket(client: PublicClient): Promise<Market> {
  const [{ baseFeePerGas, gasLimit }, gasPrice] = await Promise.all([client.getBlock(), client.getGasPrice()]);
  const gasCap = min(gasLimit, TRANSACTION_GAS_CAP);
  if (baseFeePerGas === null) return { least: gasPrice, going: { most: gasPrice }, gasCap };
  const tip = await client.estimateMaxPriorityFeePerGas();
  return { least: baseFeePerGas, going: { most: 2n * baseFeePerGas + tip, tip }, gasCap };
}

/** What to offer, within the ceiling. Undefined if that is not enough for a block, or to replace the `earlier` offer. */
export function offer({ least, going }: Market, ceiling: bigint, earlier?: Fees): Fees | undefined {
  const needed = max(least, raised(earlier?.most));
  if (needed > ceiling) return undefined;
  const most = min(ceiling, max(going.most, needed));
  return going.tip === undefined ? { most } : { most, tip: min(most, max(going.tip, raised(earlier?.tip))) };
}

/** Nodes take a replacement only if each of its fees is a tenth higher. */
function raised(fee: bigint | undefined): bigint {
  return fee === undefined ? 0n : fee + fee / 8n + 1n;
}

const min = (a: bigint, b: bigint): bigint => (a < b ? a : b);
const max = (a: bigint, b: bigint): bigint => (a > b ? a : b);
