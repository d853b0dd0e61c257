import { custom, type Transport } from "viem";
import { isAnswer, RateLimited } from "../../contract/rpc-errors.ts";
import type { Endpoint, RpcRequest } from "./endpoint.ts";

export interface FailoverOptions {
  /** How long a request may wait for a rate limit to lift. */
  patienceMs: number;
  /** How long the newest block may stay the same before the other endpoints are checked. */
  staleAfterMs: number;
  /** How often the first endpoint is checked while another is in use. */
  returnAfterMs: number;
}

const NEWEST_BLOCK = { method: "eth_blockNumber" };
/** A request waits no longer than this for its turn while another endpoint may be free. */
const BRIEF_WAIT_MS = 500;

/**
 * Stays with one endpoint for as long as it works, so that successive reads see one node's chain and a stalled
 * endpoint costs one time-out. viem's own `fallback` goes back to the first for each request.
 */
export function failover(endpoints: Endpoint[], options: FailoverOptions): Transport {
  const { patienceMs, staleAfterMs, returnAfterMs } = options;
  let current = 0;
  let returnAtMs = 0;
  let head = { number: -1, sinceMs: 0 };

  function use(index: number): void {
    current = index;
    returnAtMs = performance.now() + returnAfterMs;
  }

  async function send(request: RpcRequest): Promise<unknown> {
    const deadlineMs = performance.now() + patienceMs;
    const failures: unknown[] = [];
    let turnByMs = endpoints.length > 1 ? performance.now() + BRIEF_WAIT_MS : deadlineMs;
    let waiting = endpoints.map((_, offset) => (current + offset) % endpoints.length);
    while (waiting.length > 0) {
      const limited: number[] = [];
      for (const index of waiting) {
        try {
          const result = await endpoints[index]?.(request, turnByMs);
          if (failures.length > 0 && index !== current) use(index);
          return result;
        } catch (error) {
          if (isAnswer(request.method, error)) throw error;
          failures.push(error);
          const mayLift = error instanceof RateLimited && performance.now() + (error.retryAfterMs ?? 0) < deadlineMs;
          if (mayLift) limited.push(index);
        }
      }
      [waiting, turnByMs] = [limited, deadlineMs];
    }
    // An error reply from a node is more useful than a time-out.
    throw failures.find((error) => "code" in (error as object)) ?? failures.at(-1);
  }

  /** A node that has stopped following the chain still answers. */
  async function newestBlock(): Promise<unknown> {
    let best = await send(NEWEST_BLOCK);
    if (current !== 0 && performance.now() >= returnAtMs) void returnToFirst(Number(best));
    if (Number(best) === head.number && performance.now() - head.sinceMs < staleAfterMs) return best;
    if (Number(best) <= head.number && endpoints.length > 1) {
      for (const [index, answer] of (await Promise.all(endpoints.map(askNewestBlock))).entries()) {
        if (Number(answer) <= Number(best)) continue;
        best = answer;
        use(index);
      }
    }
    head = { number: Number(best), sinceMs: performance.now() };
    return best;
  }

  async function returnToFirst(newest: number): Promise<void> {
    use(current);
    if (Number(await askNewestBlock(endpoints[0])) >= newest) use(0);
  }

  const request = (each: RpcRequest): Promise<unknown> =>
    each.method === NEWEST_BLOCK.method ? newestBlock() : send(each);
  return custom({ request }, { retryCount: 0 });
}

async function askNewestBlock(endpoint: Endpoint | undefined): Promise<unknown> {
  return endpoint?.(NEWEST_BLOCK, performance.now() + BRIEF_WAIT_MS).catch(() => -1);
}
