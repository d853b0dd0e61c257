import { setTimeout as sleep } from "node:timers/promises";
import {
  type Address,
  getAddress,
  type Hex,
  keccak256,
  type LocalAccount,
  type PublicClient,
  size,
  type TransactionReceipt,
  TransactionReceiptNotFoundError,
  type TransactionSerializable,
} from "viem";
import { explainFeeCap, readCostWei, readFees, requireGasMoney } from "./fees.ts";
import { readSlotGas } from "./gas.ts";
import { describeChain } from "./known-chains.ts";
import { readTransactionRefusal } from "./rpc-errors.ts";

/** With no `to`, it creates a contract. */
export interface TransactionRequest {
  to?: Address;
  data: Hex;
  value?: bigint;
}

export interface SignedCall {
  hash: Hex;
  serializedTransaction: Hex;
  /** Present if a node may refuse it for its fee. */
  feeWarning?: string;
}

const FIRST_POLL_MS = 5;
const LAST_POLL_MS = 2000;
const RECEIPT_TIMEOUT_MS = 10 * 60_000;
/** A call can cost more in its block than in the estimate, as when it opens a new entry of a history. */
const HEADROOM_SLOTS = 2n;

/** The gas limit that a call is sent with. Throws if it would revert. */
export async function estimateCall(client: PublicClient, from: Address, call: TransactionRequest): Promise<bigint> {
  const [estimate, slotGas] = await Promise.all([
    client.estimateGas({ account: from, ...call, prepare: false }),
    readSlotGas(client),
  ]);
  return estimate + HEADROOM_SLOTS * slotGas;
}

/** Estimates and signs, so that the hash is known before anything is sent. Throws if the call would revert. */
export async function signCall(
  client: PublicClient,
  account: LocalAccount,
  call: TransactionRequest,
  nonce: number,
): Promise<SignedCall> {
  const { address } = account;
  const [chainId, gas] = await Promise.all([client.getChainId(), estimateCall(client, address, call)]);
  const fees = await readFees(client, gas);
  const costWei = await readCostWei(client, { gas, dataBytes: size(call.data) }, fees);
  await requireGasMoney(client, address, costWei + (call.value ?? 0n));
  const transaction: TransactionSerializable = { ...call, ...fees, chainId, nonce, gas };
  const serializedTransaction = await account.signTransaction(transaction);
  const feeWarning = explainFeeCap(gas, fees, (await describeChain(chainId)).coin);
  return { hash: keccak256(serializedTransaction), serializedTransaction, feeWarning };
}

/** Sends, and waits until it is mined. Throws if it is refused, or reverts. */
export async function sendSigned(client: PublicClient, signed: SignedCall): Promise<TransactionReceipt> {
  const { hash, serializedTransaction, feeWarning } = signed;
  try {
    await client.sendRawTransaction({ serializedTransaction });
  } catch (cause) {
    const refusal = readTransactionRefusal(cause);
    if (refusal === "overFeeCap") {
      const advice = feeWarning ?? "Wait until gas is cheaper, or use a node with a higher --rpc.txfeecap.";
      throw new Error(`the node refuses the transaction for its fee, and nothing was spent. ${advice}`, { cause });
    }
    // A provider may have passed it to several nodes.
    const hasArrived = refusal === "known" && (await client.getTransaction({ hash }).catch(() => undefined));
    if (!hasArrived) throw cause;
  }
  return waitForSuccess(client, hash);
}

/** A second run must not queue the same call behind the first. */
export async function nextNonce(client: PublicClient, address: Address): Promise<number> {
  const queued = await client.getTransactionCount({ address, blockTag: "pending" });
  const mined = await client.getTransactionCount({ address });
  if (queued > mined) throw new Error(`${address} has a transaction waiting to be mined. Run this again once it is`);
  return mined;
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
  for (let pollMs = FIRST_POLL_MS; Date.now() < deadline; pollMs = Math.min(LAST_POLL_MS, pollMs * 1.5)) {
    // The transaction has been sent, so a failed look-up is no reason to report it as failed.
    const receipt = await findMinedReceipt(client, hash).catch(() => undefined);
    if (receipt?.status === "success") return receipt;
    if (receipt) throw new Error(`transaction ${hash} reverted`);
    await sleep(pollMs);
  }
  throw new Error(`transaction ${hash} was sent, and has not been seen in a block yet. It may still be mined`);
}

/** Base gives a receipt while its block is still being built. Until `latest` has that block, no other read shows the effect. */
async function findMinedReceipt(client: PublicClient, hash: Hex): Promise<TransactionReceipt | undefined> {
  const receipt = await findReceipt(client, hash);
  return receipt && (await client.getBlockNumber()) >= receipt.blockNumber ? receipt : undefined;
}

export function createdAddress({ contractAddress, transactionHash }: TransactionReceipt): Address {
  if (!contractAddress) throw new Error(`transaction ${transactionHash} created no contract`);
  return getAddress(contractAddress);
}
