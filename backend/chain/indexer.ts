import type { Address, Hex, PublicClient } from "viem";
import type { ChainEvent } from "../contract/events.ts";
import { createRangeReader } from "../contract/read-in-ranges.ts";
import { findReceipt } from "../contract/transact.ts";
import { type Block, findIndexedBlocks, insertIndexedBlock, truncateChainLog } from "../store/chain/log.ts";
import { confirmAttempts, findAttemptsWithoutEvents, reopenAttemptsAfter } from "../store/chain/transactions.ts";
import { guards } from "../store/guards.ts";
import type { Tx } from "../store/store.ts";
import { createIdleCheck } from "./idle-check.ts";
import { type Indexer, type PaceOptions, startPacedIndexer } from "./indexer-pace.ts";
import { readEvents, readMissedEvents } from "./read-events.ts";
import { forgetEvent, recordEvent } from "./views.ts";

export interface IndexerOptions extends PaceOptions {
  client: PublicClient;
  contract: Address;
  /** The block in which the contract was deployed. */
  startBlock: number;
  /** How many blocks must follow an event's before it counts. */
  confirmations: number;
  /** Each runs in the transaction that moves the cursor, so it sees an event exactly once. */
  onEvent(tx: Tx, event: ChainEvent): Promise<void>;
  onEventLost(tx: Tx, event: ChainEvent): Promise<void>;
}

/** The events up to a block. */
interface Piece {
  events: ChainEvent[];
  last: Block;
}

const EVENTS_PER_JOB = 100;
const MAX_RANGE_BLOCKS = 10_000;
/** Under a provider's limit on the range, a step makes several queries, which share its checks for a reorganisation. */
const MAX_QUERIES_PER_STEP = 30;
/** This many of the newest confirmed blocks are checked for missing logs, at one request each. */
const CHECKED_BLOCKS = 32;

/** Copies the contract's events into the database as they are confirmed. */
export function startIndexer(options: IndexerOptions): Indexer {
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
    await store.write(
      async (tx) => {
        await reopenAttemptsAfter(tx.db, common);
        for (const event of await truncateChainLog(tx.db, common)) {
          await forgetEvent(tx.db, event);
          await options.onEventLost(tx, event);
        }
      },
      { guard: guards.relayer },
    );
  }

  /** Indexes towards `target`, and returns whether there is more to do. */
  async function index(head: number, target: number): Promise<boolean> {
    const [cursor] = await findIndexedBlocks(store.db, 1);
    const from = cursor ? cursor.number + 1 : startBlock;
    if (from > target) {
      // A node that is behind looks like a chain that has shrunk: only a block that differs proves a reorganisation.
      const [checkpoint] = cursor && cursor.number > head ? await indexedBlocksUpTo(head) : [cursor];
      return checkpoint !== undefined && !(await isOnChain(checkpoint)) && rollBack(head).then(() => true);
    }

    const stepBlocks = Math.min(MAX_RANGE_BLOCKS, MAX_QUERIES_PER_STEP * ranges.rangeBlocks());
    const last = await blockAt(Math.min(target, from + stepBlocks - 1));
    const first = await ranges.readNext(from, last.number);
    if (!first) return true;
    const events = first.items.concat(await ranges.readAll(first.to + 1, last.number));
    const firstNew = head - options.confirmations - CHECKED_BLOCKS + 1;
    // The node that answered had every block up to that of its last event.
    const firstUnverified = Math.max(from, (events.at(-1)?.blockNumber ?? -1) + 1, firstNew);
    events.push(...(await readMissedEvents(client, options.contract, firstUnverified, last.number)));
    const pieces = await inPieces(events, last);
    // The range is valid only if both its ends were on the chain throughout. An old, empty one is checked next time.
    const mayHaveChanged = events.length > 0 || last.number >= firstNew;
    const [isCursorOnChain, isLastOnChain] = await Promise.all([
      !cursor || isOnChain(cursor),
      !mayHaveChanged || isOnChain(last),
    ]);
    if (!isCursorOnChain) await rollBack(head);
    if (!isCursorOnChain || !isLastOnChain) return true;

    let reached = cursor;
    for (const piece of pieces) {
      if (!(await storePiece(piece, reached))) return true;
      reached = piece.last;
    }
    return last.number < target;
  }

  /** Cuts a range between blocks, so that no job keeps many sessions, or the relayer, waiting for long. */
  async function inPieces(events: ChainEvent[], last: Block): Promise<Piece[]> {
    const pieces: Piece[] = [];
    let gathered: ChainEvent[] = [];
    for (const [number, ofBlock] of Map.groupBy(events, ({ blockNumber }) => blockNumber)) {
      gathered.push(...ofBlock);
      if (gathered.length < EVENTS_PER_JOB || number === last.number) continue;
      pieces.push({ events: gathered, last: await blockAt(number) });
      gathered = [];
    }
    return [...pieces, { events: gathered, last }];
  }

  /** False if the cursor has moved: another node may have been indexing too, in the moment of a takeover. */
  async function storePiece({ events, last }: Piece, cursor: Block | undefined): Promise<boolean> {
    const lost = await findLostAttempts(last.number);
    const job = async (tx: Tx): Promise<boolean> => {
      if ((await findIndexedBlocks(tx.db, 1))[0]?.hash !== cursor?.hash) return false;
      await insertIndexedBlock(tx.db, last);
      for (const event of events) {
        await recordEvent(tx.db, event);
        await options.onEvent(tx, event);
      }
      await confirmAttempts(tx.db, lost);
      return true;
    };
    return store.write(job, { guard: guards.relayer });
  }

  /** A call of another contract leaves no event of ours, so only its receipt shows that it is still in its block. */
  async function findLostAttempts(lastBlock: number): Promise<Hex[]> {
    const lost: Hex[] = [];
    for (const { hash, blockNumber } of await findAttemptsWithoutEvents(store.db, lastBlock)) {
      if (Number((await findReceipt(client, hash))?.blockNumber) !== blockNumber) lost.push(hash);
    }
    return lost;
  }

  async function indexedBlocksUpTo(head: number): Promise<Block[]> {
    return (await findIndexedBlocks(store.db)).filter(({ number }) => number <= head);
  }

  return startPacedIndexer(options, {
    async indexConfirmed() {
      const head = Number(await client.getBlockNumber());
      return index(head, head - options.confirmations);
    },
    indexOld: (head) => index(head, head - options.confirmations - CHECKED_BLOCKS),
    checkIdle: createIdleCheck(client, options.contract, ranges),
  });
}
