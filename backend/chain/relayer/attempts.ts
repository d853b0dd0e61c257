import { type Hex, keccak256, parseTransaction, type TransactionSerializable } from "viem";
import { errorSummary } from "../../runtime/error-summary.ts";
import type { Attempt } from "../../store/transactions.ts";
import type { RelayerContext } from "./context.ts";

interface Draft {
  kind: string;
  nonce: number;
  data: Hex;
  gas: bigint;
}

/** Signs at the chain's present fees. In place of an earlier attempt it pays an eighth more: nodes demand a tenth. */
export async function signAttempt(context: RelayerContext, draft: Draft, replaces?: Attempt): Promise<Attempt> {
  const { client, deployment, oracle } = context;
  const { kind, nonce, data, gas } = draft;
  const common = { chainId: deployment.chainId, to: deployment.contract, nonce, data, gas };
  const earlier = replaces && parseTransaction(replaces.raw);
  const outbid = (fee: bigint, earlierFee = -1n): bigint => {
    const least = earlierFee + earlierFee / 8n + 1n;
    return fee > least ? fee : least;
  };

  const { baseFeePerGas } = await client.getBlock();
  let transaction: TransactionSerializable;
  if (baseFeePerGas === null) {
    transaction = { ...common, gasPrice: outbid(await client.getGasPrice(), earlier?.gasPrice) };
  } else {
    const maxPriorityFeePerGas = outbid(await client.estimateMaxPriorityFeePerGas(), earlier?.maxPriorityFeePerGas);
    const maxFeePerGas = outbid(2n * baseFeePerGas + maxPriorityFeePerGas, earlier?.maxFeePerGas);
    transaction = { ...common, maxFeePerGas, maxPriorityFeePerGas };
  }

  const raw = await oracle.signTransaction(transaction);
  const sender = oracle.address;
  return {
    hash: keccak256(raw),
    sender,
    nonce,
    kind,
    raw,
    signedAtMs: Date.now(),
    status: "pending",
    blockNumber: null,
  };
}

/** The attempt must be on disk first. That the node has it, or has moved past it, is no failure. */
export async function broadcast({ client }: RelayerContext, { raw }: Attempt): Promise<void> {
  try {
    await client.sendRawTransaction({ serializedTransaction: raw });
  } catch (error) {
    if (!/already (known|imported|exists)|known transaction|nonce too low|underpriced/i.test(errorSummary(error)))
      throw error;
  }
}
