import type { Address } from "viem";
import { Problem } from "../platform/problem.ts";
import type { Services } from "./services.ts";

const SEARCHES = { capacity: 60, refillPerSecond: 1 / 60 };

/** An owner and their staff see the end of a card's number. Unlimited searches would let them guess the rest. */
export async function limitCardSearch(
  { rateLimiter }: Services,
  owner: Address,
  card: string | undefined,
): Promise<void> {
  if (card === undefined || (await rateLimiter.take(`cardSearches:${owner}`, SEARCHES)).isAllowed) return;
  throw new Problem("tooOften", "tooManyCardSearches", "That was too many searches for a card. Wait a minute.");
}
