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
  let checkedAtMs = 0;
  /** Set if the last check went up to `latest`, and so to a block that we do not know. */
  let openEndedAtMs: number | undefined;

  return async (indexedBlock) => {
    const newestOf = (events: ChainEvent[]): number | undefined =>
      events.findLast(({ blockNumber }) => blockNumber > indexedBlock)?.blockNumber;

    const nowMs = performance.now();
    const mayBeOpenEnded = openEndedAtMs === undefined && checkedBlock > indexedBlock;
    const events =
      mayBeOpenEnded && (await readEvents(client, contract, checkedBlock - 1, "latest").catch(() => undefined));
    if (events) {
      openEndedAtMs = nowMs;
      return { eventBlock: newestOf(events) };
    }

    const head = Number(await client.getBlockNumber());
    if (indexedBlock >= checkedBlock) openEndedAtMs = undefined;
    const first = Math.max(checkedBlock, indexedBlock) + 1;
    // Where one query cannot take them all, the last check has had those of its share of the time. After an outage or
    // a burst of blocks, that is too rough a guess.
    const [blocks, rangeBlocks] = [head - first + 1, ranges.rangeBlocks()];
    const share = openEndedAtMs && blocks < 2 * rangeBlocks ? (openEndedAtMs - checkedAtMs) / (nowMs - checkedAtMs) : 0;
    const seenBlocks = Math.max(0, Math.min(blocks - rangeBlocks, Math.floor(share * blocks)));
    const eventBlock = newestOf(await ranges.readAll(first + seenBlocks, head));
    [checkedBlock, checkedAtMs, openEndedAtMs] = [head, nowMs, undefined];
    return { head, eventBlock };
  };
}
