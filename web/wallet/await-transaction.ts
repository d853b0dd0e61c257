import { type Account, type Client, type Hex, numberToHex, type Transport, toEventSelector } from "viem";
import { getBlockNumber, getCode, getTransactionReceipt, waitForTransactionReceipt } from "viem/actions";
import { shortHex } from "../format/quantities.ts";
import { inPlainWords } from "./errors.ts";
import { WalletError } from "./state.ts";

type Wallet = Client<Transport, undefined, Account>;

interface Outcome {
  hash: Hex;
  blockNumber: bigint;
  isSuccess: boolean;
}

const POLL_MS = 1000;
/** A multisig's other owners may take days. */
const SMART_WALLET_PATIENCE_MS = 90_000;
/** What any provider serves in one query. */
const BLOCKS_PER_QUERY = 5n;
const SAFE_SUCCESS = toEventSelector("ExecutionSuccess(bytes32,uint256)");
const SAFE_FAILURE = toEventSelector("ExecutionFailure(bytes32,uint256)");

/** Sends a transaction through `send`, and resolves with its hash on the chain once reads show its effect. */
export async function sendAndAwait(wallet: Wallet, send: () => Promise<Hex>): Promise<Hex> {
  const isSmartWallet = (await inPlainWords(getCode(wallet, wallet.account))) !== undefined;
  const given = await inPlainWords(send());
  const { hash, blockNumber, isSuccess } = await inPlainWords(
    isSmartWallet ? awaitSmartWallet(wallet, given) : awaitReceipt(wallet, given),
  );
  if (!isSuccess)
    throw new WalletError("failed", `The transaction ${shortHex(hash)} failed on the chain, and changed nothing.`);
  // Base gives a receipt before `latest` has its block.
  while ((await newestBlock(wallet).catch(() => blockNumber)) < blockNumber) await pause();
  return hash;
}

async function awaitReceipt(wallet: Wallet, hash: Hex): Promise<Outcome> {
  const { transactionHash, blockNumber, status } = await waitForTransactionReceipt(wallet, {
    hash,
    pollingInterval: POLL_MS,
  });
  return { hash: transactionHash, blockNumber, isSuccess: status === "success" };
}

/** A Safe gives a hash of its own, which no transaction has. Its event names that hash when the call is made. */
async function awaitSmartWallet(wallet: Wallet, given: Hex): Promise<Outcome> {
  // It may have made the call before it answered.
  const newest = await newestBlock(wallet);
  let from = newest > 20n * BLOCKS_PER_QUERY ? newest - 20n * BLOCKS_PER_QUERY : 0n;
  for (const untilMs = Date.now() + SMART_WALLET_PATIENCE_MS; Date.now() < untilMs; await pause()) {
    const receipt = await getTransactionReceipt(wallet, { hash: given }).catch(() => undefined);
    if (receipt) return awaitReceipt(wallet, receipt.transactionHash);
    const last = await newestBlock(wallet).catch(() => -1n);
    while (from <= last) {
      const to = last < from + BLOCKS_PER_QUERY ? last : from + BLOCKS_PER_QUERY - 1n;
      const outcome = await findSafeOutcome(wallet, given, from, to).catch(() => null);
      if (outcome) return outcome;
      if (outcome === null) break;
      from = to + 1n;
    }
  }
  throw new WalletError(
    "failed",
    "Your wallet has the transaction, and has not sent it yet. If other owners must approve it, it takes effect once they have. Do not send it again.",
  );
}

async function findSafeOutcome(wallet: Wallet, safeHash: Hex, from: bigint, to: bigint): Promise<Outcome | undefined> {
  const filter = { address: wallet.account.address, topics: [[SAFE_SUCCESS, SAFE_FAILURE]] };
  const logs = await wallet.request({
    method: "eth_getLogs",
    params: [{ ...filter, fromBlock: numberToHex(from), toBlock: numberToHex(to) }],
  });
  // The hash is indexed from version 1.4 on, and begins the data before that.
  const log = logs.find(({ topics, data }) => (topics[1] ?? data).startsWith(safeHash.toLowerCase()));
  if (!log?.transactionHash || !log.blockNumber) return undefined;
  return { hash: log.transactionHash, blockNumber: BigInt(log.blockNumber), isSuccess: log.topics[0] === SAFE_SUCCESS };
}

function newestBlock(wallet: Wallet): Promise<bigint> {
  return getBlockNumber(wallet, { cacheTime: 0 });
}

function pause(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, POLL_MS));
}
