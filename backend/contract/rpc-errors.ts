import { BaseError, RpcRequestError, TimeoutError } from "viem";
import { errorSummary } from "../platform/error-summary.ts";
import { readRevert } from "./revert.ts";

/* What an endpoint's error means. Providers share no codes, and Infura has one code for two limits, so the words decide. */

/** The endpoint has refused a request only because too many came. */
export class RateLimited extends Error {
  /** Absent if the endpoint has not said. */
  readonly retryAfterMs: number | undefined;

  constructor(retryAfterMs?: number) {
    const wait = retryAfterMs ? `, and takes no more for ${Math.ceil(retryAfterMs / 1000)} s` : "";
    super(`the RPC endpoint limits our requests${wait}`);
    this.retryAfterMs = retryAfterMs;
  }
}

const RATE_LIMIT =
  /rate.?limit|too many requests|request (rate|count|limit)|requests? per second|per second capacity|credits limited/i;
const RANGE_LIMIT = /\brange\b|\d blocks|too many blocks/i;
/** These speak of a range too, but a wider one may work next time. */
const NO_FIXED_RANGE = /results|response size|\bhead\b|invalid block range/i;

/** The words of geth, Erigon, Reth, Nethermind, Besu and anvil for a transaction that they do not take. */
const TRANSACTION_REFUSALS = {
  underpriced:
    /underpriced|fee ?too ?low|less than block base fee|gas price (is )?(too low|below)|ReplacementNotAllowed/i,
  overFeeCap: /exceeds the configured cap|fee cap exceeded/i,
  // On Arbitrum the first follows a rise in the price of data.
  unacceptable: /intrinsic gas|oversized data|exceeds (block|transaction) gas limit|gas limit too high/i,
  known: /already ?(known|imported|exists)|known transaction|nonce too low|old ?nonce/i,
  unaffordable: /insufficient funds/i,
};

export type TransactionRefusal = keyof typeof TRANSACTION_REFUSALS;

export function readTransactionRefusal(error: unknown): TransactionRefusal | undefined {
  const message = errorSummary(error);
  return (Object.keys(TRANSACTION_REFUSALS) as TransactionRefusal[]).find((name) =>
    TRANSACTION_REFUSALS[name].test(message),
  );
}

export function readRateLimit(error: unknown): RateLimited | undefined {
  const known = findCause(error, RateLimited);
  if (known) return known;
  const reply = findCause(error, RpcRequestError);
  return reply && (reply.code === 429 || RATE_LIMIT.test(reply.details)) ? new RateLimited() : undefined;
}

/** Whether the endpoint never serves the logs of this many blocks at once. */
export function isRangeLimit(error: unknown): boolean {
  const said = error instanceof BaseError ? error.details : "";
  return !readRateLimit(error) && RANGE_LIMIT.test(said) && !NO_FIXED_RANGE.test(said);
}

/** Whether a query for logs may work with fewer blocks. A rate limit or an outage says nothing of that. */
export function mayBeTooLarge(error: unknown): boolean {
  if (readRateLimit(error) || !(error instanceof BaseError)) return false;
  if (findCause(error, RpcRequestError) || findCause(error, TimeoutError)) return true;
  const { status = 0 } = error as { status?: number };
  return [400, 408, 413, 504].includes(status) || /size|too large/i.test(errorSummary(error));
}

/** Whether a working endpoint has judged the request, so that another would say the same. */
export function isAnswer(method: string, error: unknown): boolean {
  if (method === "eth_sendRawTransaction") return readTransactionRefusal(error) !== undefined;
  if (method === "eth_getLogs") return isRangeLimit(error);
  return readRevert(error) !== undefined || /execution reverted/i.test(errorSummary(error));
}

function findCause<Found>(error: unknown, type: new (...args: never[]) => Found): Found | undefined {
  if (error instanceof type) return error;
  return error instanceof Error ? findCause(error.cause, type) : undefined;
}
