import type { Address, PublicClient } from "viem";
import type { ChainEvent } from "../contract/events.ts";
import type { RangeReader } from "../contract/read-in-ranges.ts";
import { readEvents } from "./read-events.ts";

export interface IdleFinding {
  /** The newest block, if this check has asked for it. */
  head?: number;
  /** The block of the newest event that is not indexed. */
  eventBlock?: number;
}

/**
 * Makes the check of whether the contract has new events, confirmed or not. It costs one request and two in turn.
 * What it misses, through a node that lags or a reorganisation, the indexer finds later.
 */
export function createIdleCheck(
  client: PublicClient,
  contract: Address,
  ranges: RangeReader<ChainEvent>,
): (indexedBlock: number) => Promise<IdleFinding> {
  let checkedBlock = -1;
  /** The last check went up to `latest`, and so to a block that we do not know. */
  let wasOpenEnded = false;

  return async (indexedBlock) => {
    const newestOf = (events: ChainEvent[]): number | undefined =>
      events.findLast(({ blockNumber }) => blockNumber > indexedBlock)?.blockNumber;

    const mayBeOpenEnded = !wasOpenEnded && checkedBlock > indexedBlock;
    const events =
      mayBeOpenEnded && (await readEvents(client, contract, checkedBlock - 1, "latest").catch(() => undefined));
    if (events) {
      wasOpenEnded = true;
      return { eventBlock: newestOf(events) };
    }

    const head = Number(await client.getBlockNumber());
    const first = Math.max(checkedBlock, indexedBlock) + 1;
    // Where one query cannot take them all, the last check has had the first half.
    const from = wasOpenEnded ? Math.min(head - ranges.rangeBlocks() + 1, Math.floor((first + head) / 2)) : first;
    const eventBlock = newestOf(await ranges.readAll(Math.max(first, from), head));
    [checkedBlock, wasOpenEnded] = [head, false];
    return { head, eventBlock };
  };
}
