import type { Logger } from "pino";
import type { Address, PublicClient } from "viem";
import type { ChainEvent } from "../contract/events.ts";
import { createRangeReader } from "../contract/read-in-ranges.ts";
import { type Loop, startLoop } from "../platform/loop.ts";
import { type Block, findIndexedBlocks, insertIndexedBlock, truncateChainLog } from "../store/chain/log.ts";
import { confirmAttempts, reopenAttemptsAfter } from "../store/chain/transactions.ts";
import type { Store, Tx } from "../store/store.ts";
import { readEvents, readMissedEvents } from "./read-events.ts";
import { forgetEvent, recordEvent } from "./views.ts";

export interface IndexerOptions {
  client: PublicClient;
  store: Store;
  logger: Logger;
  contract: Address;
  /** The block in which the contract was deployed. */
  startBlock: number;
  /** How many blocks must follow an event's before it counts. */
  confirmations: number;
  intervalMs: number;
  /** Whether this node is the one that indexes. */
  mayRun?(): boolean;
  /** Each runs in the transaction that moves the cursor, so it sees an event exactly once. */
  onEvent(tx: Tx, event: ChainEvent): Promise<void>;
  onEventLost(tx: Tx, event: ChainEvent): Promise<void>;
}

const MAX_RANGE_BLOCKS = 10_000;
/** This many of the newest confirmed blocks are checked for missing logs, at one request each. */
const CHECKED_BLOCKS = 32;

/** Copies the contract's events into the database as they are confirmed. */
export function startIndexer(options: IndexerOptions): Loop {
  const { client, store, logger, startBlock } = options;
  const ranges = createRangeReader((from, to) => readEvents(client, options.contract, from, to), MAX_RANGE_BLOCKS);

  async function blockAt(number: number): Promise<Block> {
    return { number, hash: (await client.getBlock({ blockNumber: BigInt(number) })).hash };
  }

  async function isOnChain({ number, hash }: Block): Promise<boolean> {
    return (await blockAt(number)).hash === hash;
  }

  async function rollBack(head: number): Promise<void> {
    let common = startBlock - 1;
    for (const block of await findIndexedBlocks(store.db)) {
      if (block.number > head || !(await isOnChain(block))) continue;
      common = block.number;
      break;
    }
    logger.warn({ block: common }, "the chain has reorganised: reading it again from the last common block");
    await store.write(async (tx) => {
      await reopenAttemptsAfter(tx.db, common);
      for (const event of await truncateChainLog(tx.db, common)) {
        await forgetEvent(tx.db, event);
        await options.onEventLost(tx, event);
      }
    });
  }

  async function step(): Promise<boolean> {
    const [cursor] = await findIndexedBlocks(store.db, 1);
    const head = Number(await client.getBlockNumber());
    // A node that is behind looks like a chain that has shrunk: only a block that differs proves a reorganisation.
    const [checkpoint] = cursor && cursor.number > head ? await indexedBlocksUpTo(head) : [cursor];
    if (checkpoint && !(await isOnChain(checkpoint))) return rollBack(head).then(() => true);

    const from = cursor ? cursor.number + 1 : startBlock;
    const confirmed = head - options.confirmations;
    if (from > confirmed) return false;

    const last = await blockAt(ranges.endOfRange(from, confirmed));
    const events = await ranges.read(from, last.number);
    if (!events) return true;
    // The node that answered had every block up to that of its last event.
    const firstUnverified = Math.max(from, (events.at(-1)?.blockNumber ?? -1) + 1, confirmed - CHECKED_BLOCKS + 1);
    events.push(...(await readMissedEvents(client, options.contract, firstUnverified, last.number)));
    // The range is valid only if both its ends were on the chain throughout.
    const ends = cursor ? [cursor, last] : [last];
    if ((await Promise.all(ends.map(isOnChain))).includes(false)) return true;

    await store.write(async (tx) => {
      // Another node may have been indexing too, in the moment of a takeover.
      if ((await findIndexedBlocks(tx.db, 1))[0]?.hash !== cursor?.hash) return;
      await insertIndexedBlock(tx.db, last);
      for (const event of events) {
        await recordEvent(tx.db, event);
        await options.onEvent(tx, event);
      }
      await confirmAttempts(tx.db);
    });
    return last.number < confirmed;
  }

  async function indexedBlocksUpTo(head: number): Promise<Block[]> {
    return (await findIndexedBlocks(store.db)).filter(({ number }) => number <= head);
  }

  return startLoop({ name: "the indexer", intervalMs: options.intervalMs, logger, mayRun: options.mayRun, step });
}
