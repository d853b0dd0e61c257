import { type Hex, keccak256, parseTransaction } from "viem";
import { errorSummary } from "../../platform/error-summary.ts";
import { type Attempt, FILLER } from "../../store/chain/transactions.ts";
import type { RelayerContext } from "./context.ts";
import type { Fees } from "./fees.ts";

export interface Draft extends Pick<Attempt, "batchId" | "kind" | "nonce"> {
  data?: Hex;
  gas: bigint;
  fees: Fees;
}

/** The error messages of geth, Erigon, Reth, Nethermind, Besu and anvil. */
const HARMLESS = /already ?(known|imported|exists)|known transaction|nonce too low|old ?nonce/i;
const UNDERPRICED =
  /underpriced|fee ?too ?low|less than block base fee|gas price (is )?(too low|below)|ReplacementNotAllowed/i;

/** Waiting or offering more does not fix these. On Arbitrum the first follows a rise in the price of data. */
const UNACCEPTABLE =
  /intrinsic gas|oversized data|exceeds (block|transaction) gas limit|gas limit too high|exceeds the configured cap/i;

type BroadcastResult = "sent" | "underpriced" | "unacceptable";

export async function signAttempt({ deployment, oracle }: RelayerContext, draft: Draft): Promise<Attempt> {
  const { batchId, kind, nonce, data, gas, fees } = draft;
  const sender = oracle.address;
  const common = { chainId: deployment.chainId, to: kind === FILLER ? sender : deployment.contract, nonce, data, gas };
  const raw = await oracle.signTransaction(
    fees.tip === undefined
      ? { ...common, gasPrice: fees.maxFee }
      : { ...common, maxFeePerGas: fees.maxFee, maxPriorityFeePerGas: fees.tip },
  );
  const unmined = { signedAtMs: Date.now(), status: "pending", blockNumber: null } as const;
  return { hash: keccak256(raw), batchId, sender, nonce, kind, raw, ...unmined };
}

export function draftOf({ batchId, kind, nonce, raw }: Attempt): Draft {
  const { data, gas = 0n, gasPrice, maxFeePerGas, maxPriorityFeePerGas = 0n } = parseTransaction(raw);
  const fees =
    maxFeePerGas === undefined ? { maxFee: gasPrice ?? 0n } : { maxFee: maxFeePerGas, tip: maxPriorityFeePerGas };
  return { batchId, kind, nonce, data, gas, fees };
}

/** The attempt must be on disk first. It counts as sent if the node already has it, or its nonce is used. */
export async function broadcast({ client }: RelayerContext, { raw }: Attempt): Promise<BroadcastResult> {
  try {
    await client.sendRawTransaction({ serializedTransaction: raw });
  } catch (error) {
    const message = errorSummary(error);
    if (UNDERPRICED.test(message)) return "underpriced";
    if (UNACCEPTABLE.test(message)) return "unacceptable";
    if (!HARMLESS.test(message)) throw error;
  }
  return "sent";
}
