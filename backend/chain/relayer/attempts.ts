import { type Address, type Hex, keccak256, parseTransaction } from "viem";
import { readTransactionRefusal } from "../../contract/rpc-errors.ts";
import type { Attempt } from "../../store/chain/transactions.ts";
import type { RelayerContext } from "./context.ts";
import type { Fees } from "./fees.ts";

export interface Draft extends Pick<Attempt, "batchId" | "kind" | "nonce"> {
  to: Address;
  data?: Hex;
  gas: bigint;
  fees: Fees;
}

type BroadcastResult = "sent" | "underpriced" | "unacceptable";

export async function signAttempt({ deployment, oracle }: RelayerContext, draft: Draft): Promise<Attempt> {
  const { batchId, kind, nonce, to, data, gas, fees } = draft;
  const sender = oracle.address;
  const common = { chainId: deployment.chainId, to, nonce, data, gas };
  const raw = await oracle.signTransaction(
    fees.tip === undefined
      ? { ...common, gasPrice: fees.maxFee }
      : { ...common, maxFeePerGas: fees.maxFee, maxPriorityFeePerGas: fees.tip },
  );
  const unmined = { signedAtMs: Date.now(), status: "pending", blockNumber: null } as const;
  return { hash: keccak256(raw), batchId, sender, nonce, kind, raw, ...unmined };
}

export function draftOf({ batchId, kind, nonce, sender, raw }: Attempt): Draft {
  const { to, data, gas = 0n, gasPrice, maxFeePerGas, maxPriorityFeePerGas = 0n } = parseTransaction(raw);
  const fees =
    maxFeePerGas === undefined ? { maxFee: gasPrice ?? 0n } : { maxFee: maxFeePerGas, tip: maxPriorityFeePerGas };
  return { batchId, kind, nonce, to: to ?? sender, data, gas, fees };
}

/** The attempt must be on disk first. It counts as sent if the node already has it, or its nonce is used. */
export async function broadcast({ client }: RelayerContext, { raw }: Attempt): Promise<BroadcastResult> {
  try {
    await client.sendRawTransaction({ serializedTransaction: raw });
  } catch (error) {
    const refusal = readTransactionRefusal(error);
    if (refusal === "underpriced") return refusal;
    // Waiting or offering more does not fix these.
    if (refusal === "unacceptable" || refusal === "overFeeCap") return "unacceptable";
    if (refusal !== "known") throw error;
  }
  return "sent";
}
