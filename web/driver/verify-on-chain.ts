import { createPublicClient, custom, http } from "viem";
import { type Verification, verifyReceipt } from "../../backend/contract/receipts/verify-receipt.ts";
import { loadNetwork } from "../api/network.ts";
import { connected } from "../wallet/state.ts";
import { walletReader } from "../wallet/wallet.ts";

/** Prefers the node of the driver's own wallet, which the server has no say in, to the one that the server names. */
export async function verifyOnChain(receipt: unknown): Promise<Verification> {
  const { rpcUrl, chainId } = await loadNetwork();
  const transport = rpcUrl && connected.get()?.chainId !== chainId ? http(rpcUrl) : custom(await walletReader());
  return verifyReceipt(receipt, createPublicClient({ transport })).catch((cause: unknown) => {
    throw new Error("The chain's node did not answer, so nothing was checked. Try again.", { cause });
  });
}
