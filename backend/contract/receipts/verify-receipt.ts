import { type Address, isAddressEqual, type PublicClient, parseEventLogs } from "viem";
import { formatAmount } from "../../domain/pricing/amount.ts";
import { canonicalEvidence, hashEvidence } from "../../domain/sessions/evidence.ts";
import { chargeCoinAbi as abi } from "../abi.generated.ts";
import { stationKey } from "../ids.ts";
import { checkSignatures } from "./check-signatures.ts";
import { checkUsage } from "./check-usage.ts";
import { differences, type Finding, type Findings, failure } from "./findings.ts";
import { type Receipt, receiptSchema, type Settlement, writeReceipt } from "./receipt.ts";

export interface Verification extends Findings {
  /** Whether nothing failed. If something did, nothing is listed as proven. */
  valid: boolean;
}

/**
 * Checks a receipt against the chain alone. It rejects only when the node does not answer.
 * @param document Parsed JSON, from anyone.
 * @param known.contract The address that the reader knows to be ChargeCoin's.
 */
export async function verifyReceipt(
  document: unknown,
  client: ChainReader,
  known: { contract?: Address } = {},
): Promise<Verification> {
  const parsed = receiptSchema.safeParse(document);
  if (!parsed.success) {
    const { path = [], message = "" } = parsed.error.issues[0] ?? {};
    const cause = `${path.join(".") || "the document"}: ${message.slice(0, 200)}`;
    return summarize(failure("format", `This is not a receipt of format 1 or 2 (${cause}).`));
  }
  const receipt = parsed.data;
  if ((receipt.evidence.format === 2) !== (receipt.evidence.limit !== undefined))
    return summarize(failure("format", "Evidence has a limit in format 2, and only there."));
  if (!isWellFormed(receipt)) return summarize(failure("format", "The receipt's text is not valid Unicode."));

  const settlement = await findSettlement(receipt, client);
  if ("code" in settlement) return summarize({ failures: [settlement] });
  return summarize(
    checkContractAddress(receipt, known.contract),
    checkFigures(receipt, settlement),
    checkUsage(receipt.evidence, settlement),
    checkSignatures(receipt),
  );
}

type ChainReader = Pick<PublicClient, "getChainId" | "getTransactionReceipt" | "getBlock" | "readContract">;

/** The settlement that carries the hash of this receipt's evidence, or why the chain has none. */
async function findSettlement(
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

function isWellFormed(value: unknown): boolean {
  return typeof value === "string" ? value.isWellFormed() : Object.values(value ?? {}).every(isWellFormed);
}

function checkContractAddress(
  { evidence: { contract, chainId } }: Receipt,
  known: Address | undefined,
): Partial<Findings> {
  const node = { code: "node", detail: `The node that you asked is taken to tell the truth about chain ${chainId}.` };
  if (!known) {
    const detail = `You must know from elsewhere that ${contract} is the real contract: anyone can deploy a copy.`;
    return { trusted: [{ code: "contract", detail }, node] };
  }
  if (!isAddressEqual(contract, known)) return failure("contract", `The receipt is from ${contract}, not ${known}.`);
  return {
    proven: [{ code: "contract", detail: `It is from the contract that you named, ${known}.` }],
    trusted: [node],
  };
}

function checkFigures(receipt: Receipt, settlement: Settlement): Partial<Findings> {
  const expected = writeReceipt(settlement, receipt.evidence, receipt.signedRecords);
  const altered = differences(receipt, expected, "");
  if (altered.length > 0) return { failures: altered.slice(0, 10).map((detail) => ({ code: "figures", detail })) };

  const { cost, shortfall, refund, driverReward } = settlement.bill;
  const chg = (amount: bigint): string => `${formatAmount(amount)} CHG`;
  const priced = `Tariff ${settlement.tariffId} on the chain prices the usage at ${chg(BigInt(expected.price))}`;
  if (BigInt(expected.price) !== cost + shortfall) return failure("price", `${priced}, but the contract did not.`);
  const paid = `paid ${chg(cost)}, was refunded ${chg(refund)} and earned a reward of ${chg(driverReward)}`;
  return {
    proven: [
      { code: "settlement", detail: `In transaction ${receipt.transactionHash}, ${receipt.driver} ${paid}.` },
      { code: "evidence", detail: "The settlement carries the hash of this evidence, so it has not changed since." },
      { code: "price", detail: shortfall > 0n ? `${priced}, of which ${chg(shortfall)} went unpaid.` : `${priced}.` },
    ],
  };
}

function summarize(...parts: Partial<Findings>[]): Verification {
  const all = (list: keyof Findings): Findings[typeof list] => parts.flatMap((part) => part[list] ?? []);
  const failures = all("failures");
  const valid = failures.length === 0;
  return { valid, failures, proven: valid ? all("proven") : [], trusted: valid ? all("trusted") : [] };
}
