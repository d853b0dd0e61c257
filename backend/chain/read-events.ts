import { type Address, type Hex, hexToNumber, numberToHex, type PublicClient } from "viem";
import { type ChainEvent, decodeEscrowLog, ESCROW_TOPICS } from "../contract/events.ts";

/** The escrow's events in a range of blocks, both ends included, in the chain's order. */
export function readEvents(
  client: PublicClient,
  contract: Address,
  fromBlock: number,
  toBlock: number,
): Promise<ChainEvent[]> {
  return read(client, contract, { fromBlock: numberToHex(fromBlock), toBlock: numberToHex(toBlock) });
}

export function readBlockEvents(client: PublicClient, contract: Address, blockHash: Hex): Promise<ChainEvent[]> {
  return read(client, contract, { blockHash });
}

async function read(
  client: PublicClient,
  contract: Address,
  blocks: { fromBlock: Hex; toBlock: Hex } | { blockHash: Hex },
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
