const MAX_RANGE_BLOCKS = 50_000;

/** Everything in a span of blocks, both ends included. Providers cap the range in their own words: so any failure halves it. */
export async function* readInRanges<Item>(
  firstBlock: number,
  lastBlock: number,
  read: (fromBlock: number, toBlock: number) => Promise<Item[]>,
): AsyncGenerator<Item> {
  let rangeBlocks = MAX_RANGE_BLOCKS;
  for (let from = firstBlock; from <= lastBlock; ) {
    const to = Math.min(lastBlock, from + rangeBlocks - 1);
    try {
      yield* await read(from, to);
      from = to + 1;
      rangeBlocks = Math.min(MAX_RANGE_BLOCKS, Math.ceil(rangeBlocks * 1.1));
    } catch (error) {
      if (from === to) throw error;
      rangeBlocks = Math.ceil((to - from) / 2);
    }
  }
}
