import type { Address } from "viem";
import { isLocalChain, isWellKnown } from "../known-keys.ts";

/** Throws if, off a local chain, one of these labelled addresses has a key that everyone knows. */
export function refusePublicKeys(chainId: number, addresses: [label: string, address: Address][]): void {
  const known = isLocalChain(chainId) ? undefined : addresses.find(([, address]) => isWellKnown(address));
  if (known) throw new Error(`${known.join(" ")} has a key that everyone knows, and chain ${chainId} is not local`);
}
