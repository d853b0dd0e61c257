import { tmpdir } from "node:os";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { readEvents } from "../../chain/read-events.ts";
import { type ScanOptions, scan } from "../../chain/scan.ts";
import { readSolvency } from "../../chain/solvency.ts";
import { recordEvent } from "../../chain/views.ts";
import type { ChainEvent } from "../../contract/events.ts";
import { NO_DEPOSIT } from "../../domain/pricing/deposit.ts";
import { withTempFolder } from "../../platform/temp-folder.ts";
import type { Oracle } from "../../sessions/oracle.ts";
import { type Block, findIndexedBlocks, insertIndexedBlock } from "../../store/chain/log.ts";
import { reopenAttemptsAfter } from "../../store/chain/transactions.ts";
import { describeChainView, readStoredEvents, replaceChainView } from "../../store/chain/view.ts";
import { rebuildRevenue } from "../../store/sessions/revenue.ts";
import { toJson } from "../../store/sql/json.ts";
import { openStore, type Store } from "../../store/store.ts";
import { compareSessions, type Difference } from "./compare-sessions.ts";

export interface Reconciliation {
  /** Both sides are taken as of this block: the last that the database has indexed. */
  blockNumber: number;
  differences: Pick<Difference, "subject" | "detail">[];
  /** Whether the contract held exactly what its events owe, and any desk is backed. Null if the endpoint no longer has that block's state. */
  solvent: boolean | null;
}

const EVENTS_PER_WRITE = 1000;

/** Reads the chain into a scratch database, and compares ours with it. With `rebuild`, ours is corrected. */
export function reconcile(
  oracle: Oracle,
  startBlock: number,
  rebuild: boolean,
  scanning?: ScanOptions,
): Promise<Reconciliation> {
  return withTempFolder(join(tmpdir(), "chargecoin-reconcile-"), async (folder) => {
    const scratch = await openStore(join(folder, "chain.sqlite"));
    return compare(oracle, scratch, startBlock, rebuild, scanning).finally(scratch.close);
  });
}

async function compare(
  oracle: Oracle,
  scratch: Store,
  startBlock: number,
  rebuild: boolean,
  scanning?: ScanOptions,
): Promise<Reconciliation> {
  const { store, client, deployment } = oracle;
  const ours = await store.write(async ({ db }) => ({
    cursor: (await findIndexedBlocks(db, 1))[0],
    view: await describeChainView(db),
  }));
  if (!ours.cursor) throw new Error("the database has indexed nothing yet: `serve` builds its view from the chain");
  const head = Number(await client.getBlockNumber());
  const { hash, timestamp } = await client.getBlock({ blockNumber: BigInt(Math.min(head, ours.cursor.number)) });
  const last = { number: Math.min(head, ours.cursor.number), hash };
  await readChain(oracle, scratch, startBlock, last, scanning);

  const differences: Difference[] = [];
  const isForked = hash !== ours.cursor.hash;
  if (isForked) differences.push({ subject: `block ${ours.cursor.number}`, detail: "the endpoint's chain lacks it" });
  differences.push(...(await compareEvents(store, scratch, last.number)));
  differences.push(...compareViews(ours.view, await describeChainView(scratch.db)));
  const asOfMs = rebuild ? Infinity : Number(timestamp) * 1000;
  differences.push(
    ...(await Array.fromAsync(compareSessions(store.db, readStoredEvents(scratch.db, last.number), asOfMs))),
  );

  if (rebuild) {
    await store.write(async (tx) => {
      if ((await findIndexedBlocks(tx.db, 1))[0]?.hash !== ours.cursor?.hash)
        throw new Error("a server has been indexing meanwhile: stop every node, then rebuild");
      await replaceChainView(tx.db, scratch.db);
      if (isForked) await reopenAttemptsAfter(tx.db, last.number);
      for (const { repair } of differences) await repair?.(oracle, tx);
      await rebuildRevenue(tx.db);
    });
  }
  const checkSolvency = () => readSolvency(client, scratch, deployment);
  // An idle server's index is older than the states that a node keeps.
  const checkAtHead = async () => {
    const { number, hash } = await client.getBlock();
    await readChain(oracle, scratch, last.number + 1, { number: Number(number), hash });
    return checkSolvency();
  };
  const solvency = await checkSolvency()
    .catch(checkAtHead)
    .catch(() => undefined);
  return {
    blockNumber: last.number,
    differences: differences.map(({ subject, detail }) => ({ subject, detail })),
    solvent: solvency?.solvent ?? null,
  };
}

async function readChain(
  { client, deployment }: Oracle,
  scratch: Store,
  startBlock: number,
  last: Block,
  scanning?: ScanOptions,
): Promise<void> {
  const events: ChainEvent[] = [];
  const flush = (): Promise<void> =>
    scratch.write(async ({ db }) => {
      for (const event of events.splice(0)) await recordEvent(db, event);
    });
  const readLogs = (from: number, to: number): Promise<ChainEvent[]> =>
    readEvents(client, deployment.contract, from, to);
  for await (const event of scan(client, { first: startBlock, last: last.number }, readLogs, scanning)) {
    if (events.push(event) === EVENTS_PER_WRITE) await flush();
  }
  await flush();
  await scratch.write(({ db }) => insertIndexedBlock(db, last));
}

/** Reports only the first difference: after a missing event, all later ones differ too. */
async function compareEvents(store: Store, scratch: Store, lastBlock: number): Promise<Difference[]> {
  const [stored, real] = [readStoredEvents(store.db, lastBlock), readStoredEvents(scratch.db, lastBlock)];
  for (;;) {
    const [{ value: ours }, { value: theirs }] = [await stored.next(), await real.next()];
    if (!ours && !theirs) return [];
    if (isDeepStrictEqual(ours, theirs)) continue;
    const block = Math.min(ours?.blockNumber ?? Infinity, theirs?.blockNumber ?? Infinity);
    return [{ subject: "the stored events", detail: `they first differ from the chain's in block ${block}` }];
  }
}

function* compareViews(ours: Map<string, string>, theirs: Map<string, string>): Generator<Difference> {
  for (const [subject, state] of theirs) {
    if (ours.get(subject) !== state)
      yield { subject, detail: ours.has(subject) ? "it is otherwise on the chain" : "the database lacks it" };
  }
  for (const [subject, state] of ours) {
    if (!theirs.has(subject) && !isLeftOver(subject, state)) yield { subject, detail: "the chain lacks it" };
  }
}

/** What a reorganisation leaves behind, and does no harm. */
function isLeftOver(subject: string, state: string): boolean {
  return subject.startsWith("tariff ") || state === "false" || state === toJson(NO_DEPOSIT);
}
