import { type Address, type Hex, hexToBytes, hexToNumber, keccak256, numberToHex, type PublicClient } from "viem";
import { type ChainEvent, decodeEscrowLog, ESCROW_TOPICS } from "../contract/events.ts";

/** Leaves room under a provider's rate limit for a driver's requests. */
const BLOCKS_AT_ONCE = 8;

/** The escrow's events in a range of blocks, both ends included, in the chain's order. */
export function readEvents(
  client: PublicClient,
  contract: Address,
  fromBlock: number,
  toBlock: number | "latest",
): Promise<ChainEvent[]> {
  const end = toBlock === "latest" ? toBlock : numberToHex(toBlock);
  return read(client, contract, { fromBlock: numberToHex(Math.max(0, fromBlock)), toBlock: end });
}

async function read(
  client: PublicClient,
  contract: Address,
  blocks: { fromBlock: Hex; toBlock: Hex | "latest" } | { blockHash: Hex },
): Promise<ChainEvent[]> {
  const logs = await client.request({
    method: "eth_getLogs",
    params: [{ address: contract, topics: [ESCROW_TOPICS], ...blocks }],
  });

  const times = new Map<number, number>();
  const events: ChainEvent[] = [];
  for (const log of logs) {
    const event = decodeEscrowLog(log);
    if (!event || log.removed || !log.blockNumber || !log.logIndex || !log.transactionHash) continue;
    const blockNumber = hexToNumber(log.blockNumber);
    // Not every node puts the time in its logs, and some put zero.
    const seconds =
      Number(log.blockTimestamp ?? 0) ||
      (times.get(blockNumber) ?? Number((await client.getBlock({ blockNumber: BigInt(blockNumber) })).timestamp));
    times.set(blockNumber, seconds);
    const { transactionHash } = log;
    events.push({
      ...event,
      blockNumber,
      logIndex: hexToNumber(log.logIndex),
      blockTimeMs: seconds * 1000,
      transactionHash,
    });
  }
  return events.sort((a, b) => a.blockNumber - b.blockNumber || a.logIndex - b.logIndex);
}

/**
 * The escrow's events in blocks for which a range gave none, both ends included. A node that lags may answer for the
 * part of a range that it has, but must refuse a block's hash that it does not know (EIP-234).
 */
export async function readMissedEvents(
  client: PublicClient,
  contract: Address,
  fromBlock: number,
  toBlock: number,
): Promise<ChainEvent[]> {
  async function readBlock(number: number): Promise<ChainEvent[]> {
    const { hash, logsBloom } = await client.getBlock({ blockNumber: BigInt(number) });
    const bloom = hexToBytes(logsBloom ?? "0x");
    const mayHaveEvents = mayContain(bloom, contract) && ESCROW_TOPICS.some((topic) => mayContain(bloom, topic));
    return mayHaveEvents ? read(client, contract, { blockHash: hash }) : [];
  }

  const events: ChainEvent[] = [];
  for (let from = fromBlock; from <= toBlock; from += BLOCKS_AT_ONCE) {
    const numbers = Array.from({ length: Math.min(BLOCKS_AT_ONCE, toBlock - from + 1) }, (_, index) => from + index);
    events.push(...(await Promise.all(numbers.map(readBlock))).flat());
  }
  return events;
}

/** Each address and topic of a block's logs sets three of the filter's 2,048 bits, counted from its end. */
function mayContain(bloom: Uint8Array, value: Hex): boolean {
  const hash = new DataView(keccak256(value, "bytes").slice().buffer);
  return [0, 2, 4].every((offset) => {
    const bit = hash.getUint16(offset) % 2048;
    return ((bloom.at(-1 - (bit >> 3)) ?? 0) & (1 << (bit % 8))) !== 0;
  });
}
