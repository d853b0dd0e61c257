import { custom, type EIP1193RequestFn, http, type Transport } from "viem";
import { readRevert } from "../contract/revert.ts";
import { WrongDeployment } from "./wrong-deployment.ts";

type Request = { method: string; params?: unknown };

export interface FailoverOptions {
  timeoutMs: number;
  /** An endpoint that serves another chain is never used. */
  chainId?: number;
  /** How long the newest block may stay the same before the other endpoints are checked. */
  staleAfterMs: number;
}

/**
 * Stays with one endpoint for as long as it works, so that successive reads see one node's chain and a stalled
 * endpoint costs one time-out. viem's own `fallback` goes back to the first for each request.
 */
export function failover(urls: string[], { timeoutMs, chainId, staleAfterMs }: FailoverOptions): Transport {
  const endpoints = urls.map((url) =>
    onlyOnChain(http(url, { timeout: timeoutMs, retryCount: 0 })({}).request, chainId),
  );
  let current = 0;
  let head = { number: -1, sinceMs: 0 };

  async function sendWithFailover(request: Request): Promise<unknown> {
    const failures: unknown[] = [];
    const first = current;
    for (let tried = 0; tried < endpoints.length; tried++) {
      const index = (first + tried) % endpoints.length;
      try {
        const result = await endpoints[index]?.(request);
        if (tried > 0) current = index;
        return result;
      } catch (error) {
        if (readRevert(error)) throw error;
        failures.push(error);
      }
    }
    // An error reply from a node is more useful than a time-out.
    throw failures.find((error) => "code" in (error as object)) ?? failures[0];
  }

  /** A node that has stopped following the chain still answers. */
  async function newestBlock(request: Request): Promise<unknown> {
    let best = await sendWithFailover(request);
    if (Number(best) === head.number && Date.now() - head.sinceMs < staleAfterMs) return best;
    if (Number(best) <= head.number) {
      const answers = await Promise.all(endpoints.map((endpoint) => endpoint(request).catch(() => -1)));
      for (const [index, answer] of answers.entries()) {
        if (Number(answer) > Number(best)) [best, current] = [answer, index];
      }
    }
    head = { number: Number(best), sinceMs: Date.now() };
    return best;
  }

  const request = (each: Request): Promise<unknown> =>
    (each.method === "eth_blockNumber" ? newestBlock : sendWithFailover)(each);
  return custom({ request }, { retryCount: 0 });
}

function onlyOnChain(send: EIP1193RequestFn, chainId: number | undefined): (request: Request) => Promise<unknown> {
  let isChecked = chainId === undefined;
  return async (request) => {
    if (!isChecked) {
      const served = Number(await send({ method: "eth_chainId" }));
      if (served !== chainId) throw new WrongDeployment(`an RPC endpoint serves chain ${served}, and not ${chainId}`);
      isChecked = true;
    }
    return send(request);
  };
}
