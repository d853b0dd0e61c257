import { createPublicClient, type PublicClient } from "viem";
import { createEndpoint } from "./rpc/endpoint.ts";
import { type FailoverOptions, failover } from "./rpc/failover.ts";

export interface ChainClientOptions extends Partial<FailoverOptions> {
  fallbackUrls?: string[];
  timeoutMs?: number;
  /** An endpoint that serves another chain is never used. */
  chainId?: number;
}

/** Never caches. It repeats only what a rate limit has refused: the loops that use it try again by themselves. */
export function createChainClient(rpcUrl: string, options: ChainClientOptions = {}): PublicClient {
  const { fallbackUrls = [], timeoutMs = 10_000, chainId } = options;
  const { patienceMs = 120_000, staleAfterMs = 60_000, returnAfterMs = 60_000 } = options;
  const endpoints = [rpcUrl, ...fallbackUrls].map((url) => createEndpoint(url, timeoutMs, chainId));
  return createPublicClient({
    transport: failover(endpoints, { patienceMs, staleAfterMs, returnAfterMs }),
    cacheTime: 0,
    // A contract wallet could otherwise make us fetch any URL that it names.
    ccipRead: false,
  });
}
