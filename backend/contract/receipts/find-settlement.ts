import { isAddressEqual, type PublicClient, parseEventLogs } from "viem";
import { canonicalEvidence, hashEvidence } from "../../domain/sessions/evidence.ts";
import { chargeCoinAbi as abi } from "../abi.generated.ts";
import { stationKey } from "../ids.ts";
import type { Finding } from "./findings.ts";
import type { Receipt, Settlement } from "./receipt.ts";

export type ChainReader = Pick<PublicClient, "getChainId" | "getTransactionReceipt" | "getBlock" | "readContract">;

/** The settlement that carries the hash of this receipt's evidence, or why the chain has none. */
export async function findSettlement(
  { transactionHash, evidence }: Receipt,
  client: ChainReader,
): Promise<Settlement | Finding> {
  const { contract, sessionKey } = evidence;
  const chainId = await client.getChainId();
  if (chainId !== evidence.chainId) {
    return { code: "chain", detail: `The receipt is for chain ${evidence.chainId}, but the node serves ${chainId}.` };
  }
  const mined = await client.getTransactionReceipt({ hash: transactionHash }).catch((error: unknown) => {
    // By name, as the caller's client may come from another copy of viem.
    if (error instanceof Error && error.name === "TransactionReceiptNotFoundError") return undefined;
    throw error;
  });
  if (!mined) return { code: "settlement", detail: `The node knows no transaction ${transactionHash}.` };

  const logs = mined.logs.filter(({ address }) => isAddressEqual(address, contract));
  const events = parseEventLogs({ abi, eventName: "SessionSettled", logs });
  const event = events.find(({ args }) => args.sessionId === sessionKey)?.args;
  if (!event) return { code: "settlement", detail: `${contract} did not settle this session in that transaction.` };
  if (event.evidenceHash !== hashEvidence(canonicalEvidence(evidence))) {
    return { code: "evidence", detail: "The evidence is not that whose hash the settlement carries." };
  }
  const { stationId, stationOwner, tariffId, usage, bill } = event;
  if (stationId !== stationKey(evidence.stationId) || tariffId !== evidence.tariffId) {
    return { code: "evidence", detail: "The evidence names another station or tariff than the settlement does." };
  }

  const [tariff, block] = await Promise.all([
    client.readContract({ address: contract, abi, functionName: "getTariff", args: [tariffId] }),
    client.getBlock({ blockNumber: mined.blockNumber }),
  ]);
  const settledAtMs = Number(block.timestamp) * 1000;
  return { transactionHash: mined.transactionHash, settledAtMs, stationOwner, tariffId, tariff, usage, bill };
}
