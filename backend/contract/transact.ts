import { setTimeout as sleep } from "node:timers/promises";
import {
  type Address,
  formatEther,
  type Hex,
  keccak256,
  type LocalAccount,
  type PublicClient,
  type TransactionReceipt,
  TransactionReceiptNotFoundError,
  type TransactionSerializable,
} from "viem";

/** With no `to`, it creates a contract. */
export interface TransactionRequest {
  to?: Address;
  data: Hex;
}

const FIRST_POLL_MS = 5;
const LAST_POLL_MS = 2000;
const RECEIPT_TIMEOUT_MS = 10 * 60_000;
/** A call can cost more in its block than in the estimate, as when it opens a new entry of a history. */
const GAS_HEADROOM = 60_000n;

/** Estimates and signs, so that the hash is known before anything is sent. Throws if the call would revert. */
export async function signCall(client: PublicClient, account: LocalAccount, call: TransactionRequest, nonce: number) {
  const { address } = account;
  const [chainId, estimate, fees] = await Promise.all([
    client.getChainId(),
    client.estimateGas({ account: address, ...call }),
    readFees(client),
  ]);
  const gas = estimate + GAS_HEADROOM;
  await requireGasMoney(client, address, gas, fees);
  const transaction: TransactionSerializable = { ...call, ...fees, chainId, nonce, gas };
  const serializedTransaction = await account.signTransaction(transaction);
  return { hash: keccak256(serializedTransaction), serializedTransaction };
}

/** A second run must not queue the same call behind the first. */
export async function nextNonce(client: PublicClient, address: Address): Promise<number> {
  const queued = await client.getTransactionCount({ address, blockTag: "pending" });
  const mined = await client.getTransactionCount({ address });
  if (queued > mined) throw new Error(`${address} has a transaction waiting to be mined. Run this again once it is`);
  return mined;
}

type Fees = { maxFeePerGas: bigint; maxPriorityFeePerGas: bigint } | { gasPrice: bigint };

/** Leaves room for the base fee to double. Only the block's actual base fee is paid. */
async function readFees(client: PublicClient): Promise<Fees> {
  const { baseFeePerGas } = await client.getBlock();
  if (typeof baseFeePerGas !== "bigint") return { gasPrice: await client.getGasPrice() };
  const maxPriorityFeePerGas = await client.estimateMaxPriorityFeePerGas();
  return { maxPriorityFeePerGas, maxFeePerGas: 2n * baseFeePerGas + maxPriorityFeePerGas };
}

export async function requireGasMoney(client: PublicClient, address: Address, gas: bigint, fees?: Fees): Promise<void> {
  const offered = fees ?? (await readFees(client));
  const neededWei = gas * ("gasPrice" in offered ? offered.gasPrice : offered.maxFeePerGas);
  const heldWei = await client.getBalance({ address });
  if (heldWei >= neededWei) return;
  throw new Error(`${address} needs up to ${formatEther(neededWei)} ETH for gas, and holds ${formatEther(heldWei)}`);
}

export async function findReceipt(client: PublicClient, hash: Hex): Promise<TransactionReceipt | undefined> {
  try {
    return await client.getTransactionReceipt({ hash });
  } catch (error) {
    if (error instanceof TransactionReceiptNotFoundError) return undefined;
    throw error;
  }
}

/** Waits until the transaction is mined, and throws if it reverted. */
export async function waitForSuccess(client: PublicClient, hash: Hex): Promise<TransactionReceipt> {
  const deadline = Date.now() + RECEIPT_TIMEOUT_MS;
  for (let pollMs = FIRST_POLL_MS; Date.now() < deadline; pollMs = Math.min(LAST_POLL_MS, pollMs * 1.3)) {
    // The transaction has been sent, so a failed look-up is no reason to report it as failed.
    const receipt = await findReceipt(client, hash).catch(() => undefined);
    if (receipt?.status === "success") return receipt;
    if (receipt) throw new Error(`transaction ${hash} reverted`);
    await sleep(pollMs);
  }
  throw new Error(`transaction ${hash} was sent, and has not been seen in a block yet. It may still be mined`);
}
