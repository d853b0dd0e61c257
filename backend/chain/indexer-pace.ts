import type { Logger } from "pino";
import { type Loop, startLoop } from "../platform/loop.ts";
import { findIndexedBlocks } from "../store/chain/log.ts";
import { hasUnindexedAttempt } from "../store/chain/transactions.ts";
import { setMeta } from "../store/meta.ts";
import type { Store } from "../store/store.ts";
import type { IdleFinding } from "./idle-check.ts";

export interface PaceOptions {
  store: Store;
  logger: Logger;
  /** How often the chain is read while something is awaited. */
  intervalMs: number;
  /** How often it is checked for news otherwise. Without this, it is always read in full. */
  idleIntervalMs?: number;
  /** Whether this node is the one that indexes. */
  mayRun?(): boolean;
}

export interface IndexerWork {
  /** Indexes the next confirmed blocks, and returns whether there are more. */
  indexConfirmed(): Promise<boolean>;
  /** The same for blocks that are old enough to need no check of their own. */
  indexOld(head: number): Promise<boolean>;
  checkIdle(indexedBlock: number): Promise<IdleFinding>;
}

/** `wake` and `run` read the chain in full. */
export interface Indexer extends Loop {
  /** Someone says that they have sent a transaction: brings the next check for news forward. */
  checkSoon(): void;
}

/** An idle server indexes after this many checks. The first time is sooner, to find a reorganisation of the last events. */
const CHECKS_PER_INDEXING = 20;
const CHECKS_BEFORE_FIRST_INDEXING = 4;
/** Bounds what `checkSoon` can cost. */
const POLLS_BETWEEN_CHECKS = 2;

/** Reads at the chain's pace only while something is awaited, since a provider counts every request. */
export function startPacedIndexer(options: PaceOptions, work: IndexerWork): Indexer {
  const { store, logger, intervalMs, idleIntervalMs = 0, mayRun } = options;
  let wakes = 1;
  let servedWakes = 0;
  let awaitedBlock = -1;
  let checkedAtMs = -Infinity;
  let checkAtMs = 0;
  let checksLeft = 0;

  async function step(): Promise<boolean> {
    const indexedBlock = (await findIndexedBlocks(store.db, 1))[0]?.number;
    const isIdle = idleIntervalMs > intervalMs && wakes === servedWakes && (indexedBlock ?? -Infinity) >= awaitedBlock;
    if (isIdle && !(await hasUnindexedAttempt(store.db))) return checkIfDue(indexedBlock ?? 0);

    const seenWakes = wakes;
    if (await work.indexConfirmed()) return true;
    servedWakes = seenWakes;
    checksLeft = CHECKS_BEFORE_FIRST_INDEXING;
    return false;
  }

  /** A check that fails stays due. */
  async function checkIfDue(indexedBlock: number): Promise<boolean> {
    const nowMs = performance.now();
    if (nowMs < checkAtMs) return false;
    const { head, eventBlock } = await work.checkIdle(indexedBlock);
    awaitedBlock = eventBlock ?? -1;
    checksLeft--;
    if (head !== undefined && eventBlock === undefined) {
      // Every node's health check goes by this. A full disk is for that check to report.
      await store.write(({ db }) => setMeta(db, "checkedBlock", head)).catch(() => {});
      if (checksLeft <= 0) {
        // After a reorganisation, the lost events may be in the newest blocks again.
        if (await work.indexOld(head)) wakes++;
        checksLeft = CHECKS_PER_INDEXING;
      }
    }
    checkedAtMs = nowMs;
    // The timer may fire a moment early.
    checkAtMs = nowMs + idleIntervalMs - intervalMs / 2;
    return eventBlock !== undefined || wakes > servedWakes;
  }

  const loop = startLoop({ name: "the indexer", intervalMs, logger, mayRun, step });
  function run(): Promise<void> {
    wakes++;
    return loop.run();
  }
  return {
    ...loop,
    run,
    wake: () => void run(),
    checkSoon() {
      checkAtMs = Math.min(checkAtMs, checkedAtMs + POLLS_BETWEEN_CHECKS * intervalMs);
    },
  };
}
