const DEFAULT_MAX_BLOCKS = 50_000;

/** Reads the logs of a range of blocks, both ends included. */
type ReadLogs<Item> = (fromBlock: number, toBlock: number) => Promise<Item[]>;

/**
 * Providers limit the range of a log query, and each has its own error for that. So any failure halves the range,
 * and each successful read of a full range makes it a tenth longer.
 */
export function createRangeReader<Item>(readLogs: ReadLogs<Item>, maxBlocks = DEFAULT_MAX_BLOCKS) {
  let rangeBlocks = maxBlocks;
  return {
    /** The last block of the next range. */
    endOfRange: (from: number, lastBlock: number) => Math.min(lastBlock, from + rangeBlocks - 1),
    /** Undefined if the read failed and a shorter range is to be tried. Throws if a single block fails. */
    async read(from: number, to: number): Promise<Item[] | undefined> {
      try {
        const items = await readLogs(from, to);
        if (to - from + 1 === rangeBlocks) rangeBlocks = Math.min(maxBlocks, Math.ceil(rangeBlocks * 1.1));
        return items;
      } catch (error) {
        if (from === to) throw error;
        rangeBlocks = Math.ceil((to - from) / 2);
        return undefined;
      }
    },
  };
}

/** Reads any number of blocks, both ends included, in ranges that the provider accepts. */
export async function* readInRanges<Item>(first: number, last: number, readLogs: ReadLogs<Item>): AsyncGenerator<Item> {
  const ranges = createRangeReader(readLogs);
  for (let from = first; from <= last; ) {
    const to = ranges.endOfRange(from, last);
    const items = await ranges.read(from, to);
    if (!items) continue;
    yield* items;
    from = to + 1;
  }
}
