import { appendFileSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import type { Hex, PublicClient } from "viem";
import { createRangeReader, type ReadLogs } from "../contract/read-in-ranges.ts";
import { fromJson, toJson } from "../store/sql/json.ts";

export interface ScanOptions {
  /** Where a long scan keeps what it has read, so that the next one goes on from there. */
  file?: string;
  /** Where the provider serves only narrow ranges, the scan throws `ScanTooLong` rather than make more queries than this. */
  maxQueries?: number;
  /** Called only once the scan has proved long. `share` is from 0 to 1. */
  onProgress?(share: number): void;
}

export class ScanTooLong extends Error {
  constructor(queries: number) {
    super(`the history takes ${queries} requests or more to read`);
  }
}

/** One line of a scan's file: the items of some blocks, and the hash of the last. */
interface Part<Item> {
  from: number;
  to: number;
  hash: Hex;
  items: Item[];
}

const QUERIES_PER_PART = 20;
const NARROW_BLOCKS = 100;

/** Reads the logs of any number of blocks, both ends included, in ranges that the provider accepts. */
export async function* scan<Item>(
  client: PublicClient,
  { first, last }: { first: number; last: number },
  readLogs: ReadLogs<Item>,
  { file, maxQueries = Infinity, onProgress }: ScanOptions = {},
): AsyncGenerator<Item> {
  const hashOf = async (number: number): Promise<Hex> => (await client.getBlock({ blockNumber: BigInt(number) })).hash;
  const saved = file === undefined ? [] : await loadParts<Item>(file, first, last, hashOf);
  for (const { items } of saved) yield* items;

  const ranges = createRangeReader(readLogs);
  let from = (saved.at(-1)?.to ?? first - 1) + 1;
  let unsaved: Pick<Part<Item>, "from" | "items"> = { from, items: [] };
  for (let queries = 0; from <= last; ) {
    const needed = queries + Math.ceil((last - from + 1) / ranges.rangeBlocks());
    if (needed > maxQueries && ranges.rangeBlocks() < NARROW_BLOCKS) throw new ScanTooLong(needed);
    const part = await ranges.readNext(from, last);
    if (!part) continue;
    yield* part.items;
    for (const item of part.items) unsaved.items.push(item);
    from = part.to + 1;
    if (++queries >= QUERIES_PER_PART) onProgress?.((from - first) / (last - first + 1));
    if (queries % QUERIES_PER_PART !== 0) continue;
    if (file !== undefined) savePart(file, { ...unsaved, to: part.to, hash: await hashOf(part.to) });
    unsaved = { from, items: [] };
  }
}

/** The parts that follow on from `first`, up to the newest that is still on this chain. The rest leave the file. */
async function loadParts<Item>(
  file: string,
  first: number,
  last: number,
  hashOf: (number: number) => Promise<Hex>,
): Promise<Part<Item>[]> {
  const lines = attempt(() => readFileSync(file, "utf8").split("\n")) ?? [];
  const parts: Part<Item>[] = [];
  for (const line of lines) {
    // The last line may have been cut short.
    const part = attempt(() => fromJson<Part<Item>>(line));
    if (part?.from !== (parts.at(-1)?.to ?? first - 1) + 1 || part.to > last || !Array.isArray(part.items)) break;
    parts.push(part);
  }
  const isOnChain = async (part: Part<Item> | undefined): Promise<boolean> =>
    part === undefined || (await hashOf(part.to)) === part.hash;
  // A reorganisation takes the newest part at most. Any more is another chain.
  if (!(await isOnChain(parts.at(-1)))) parts.length = (await isOnChain(parts.at(-2))) ? parts.length - 1 : 0;

  if (parts.length === 0) attempt(() => rmSync(file, { force: true }));
  else if (lines.length !== parts.length + 1 || lines.at(-1) !== "")
    attempt(() => writeFileSync(file, `${lines.slice(0, parts.length).join("\n")}\n`));
  return parts;
}

function savePart<Item>(file: string, part: Part<Item>): void {
  attempt(() => appendFileSync(file, `${toJson(part)}\n`));
}

/** The file only saves time, so a scan goes on without it. */
function attempt<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
