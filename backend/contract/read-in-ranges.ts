import { isRangeLimit, mayBeTooLarge } from "./rpc-errors.ts";

const DEFAULT_MAX_BLOCKS = 50_000;
/** A plan can change, and so can the endpoint. */
const LIMIT_KEPT_MS = 3600_000;

/** Reads the logs of a range of blocks, both ends included. */
export type ReadLogs<Item> = (fromBlock: number, toBlock: number) => Promise<Item[]>;

export interface RangeReader<Item> {
  /** How many blocks the next query asks for at most. */
  rangeBlocks(): number;
  /** Reads from `from` on, as far towards `last` as one query goes. Undefined if a shorter range is to be tried. */
  readNext(from: number, last: number): Promise<{ items: Item[]; to: number } | undefined>;
  /** Both ends are included. */
  readAll(from: number, last: number): Promise<Item[]>;
}

/**
 * Providers limit a log query by its range, its results or its time. Such a failure halves the range, and each
 * successful read of a full range makes it a tenth longer, short of a range that the provider has named as too wide.
 */
export function createRangeReader<Item>(readLogs: ReadLogs<Item>, maxBlocks = DEFAULT_MAX_BLOCKS): RangeReader<Item> {
  let rangeBlocks = maxBlocks;
  let limit = { blocks: maxBlocks, untilMs: 0 };

  async function readNext(from: number, last: number): Promise<{ items: Item[]; to: number } | undefined> {
    const to = Math.min(last, from + rangeBlocks - 1);
    try {
      const items = await readLogs(from, to);
      const mostBlocks = performance.now() < limit.untilMs ? limit.blocks : maxBlocks;
      if (to - from + 1 === rangeBlocks) rangeBlocks = Math.min(mostBlocks, Math.ceil(rangeBlocks * 1.1));
      return { items, to };
    } catch (error) {
      if (from === to || !mayBeTooLarge(error)) throw error;
      if (isRangeLimit(error)) limit = { blocks: to - from, untilMs: performance.now() + LIMIT_KEPT_MS };
      rangeBlocks = Math.ceil((to - from) / 2);
      return undefined;
    }
  }

  async function readAll(first: number, last: number): Promise<Item[]> {
    const parts: Item[][] = [];
    for (let from = first; from <= last; ) {
      const part = await readNext(from, last);
      if (!part) continue;
      parts.push(part.items);
      from = part.to + 1;
    }
    return parts.flat();
  }

  return { rangeBlocks: () => rangeBlocks, readNext, readAll };
}
