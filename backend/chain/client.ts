import { createPublicClient, http, type PublicClient } from "viem";
import { type FailoverOptions, failover } from "./failover.ts";

export interface ChainClientOptions extends Partial<FailoverOptions> {
  fallbackUrls?: string[];
}

/** Never caches, and never retries: the loops that use it try again by themselves. */
export function createChainClient(rpcUrl: string, options: ChainClientOptions = {}): PublicClient {
  const { fallbackUrls = [], timeoutMs = 10_000, staleAfterMs = 60_000, chainId } = options;
  return createPublicClient({
    transport:
      fallbackUrls.length === 0 && chainId === undefined
        ? http(rpcUrl, { timeout: timeoutMs, retryCount: 0 })
        : failover([rpcUrl, ...fallbackUrls], { timeoutMs, staleAfterMs, chainId }),
    cacheTime: 0,
    // A contract wallet could otherwise make us fetch any URL that it names.
    ccipRead: false,
  });
}
