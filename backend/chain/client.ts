import { createPublicClient, http, type PublicClient } from "viem";

const TIMEOUT_MS = 10_000;

/** Never caches, and never retries: the loops that use it try again by themselves. */
export function createChainClient(rpcUrl: string): PublicClient {
  return createPublicClient({
    transport: http(rpcUrl, { timeout: TIMEOUT_MS, retryCount: 0 }),
    cacheTime: 0,
    // A contract wallet could otherwise make us fetch any URL that it names.
    ccipRead: false,
  });
}
