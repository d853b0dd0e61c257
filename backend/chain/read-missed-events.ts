import { type Address, type Hex, hexToBytes, keccak256, type PublicClient } from "viem";
import { type ChainEvent, ESCROW_TOPICS } from "../contract/events.ts";
import { readBlockEvents } from "./read-events.ts";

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
  const blocks = Array.from({ length: toBlock - fromBlock + 1 }, async (_, index) => {
    const { hash, logsBloom } = await client.getBlock({ blockNumber: BigInt(fromBlock + index) });
    const bloom = hexToBytes(logsBloom ?? "0x");
    const mayHaveEvents = mayContain(bloom, contract) && ESCROW_TOPICS.some((topic) => mayContain(bloom, topic));
    return mayHaveEvents ? readBlockEvents(client, contract, hash) : [];
  });
  return (await Promise.all(blocks)).flat();
}

/** Each address and topic of a block's logs sets three of the filter's 2,048 bits, counted from its end. */
function mayContain(bloom: Uint8Array, value: Hex): boolean {
  const hash = new DataView(keccak256(value, "bytes").slice().buffer);
  return [0, 2, 4].every((offset) => {
    const bit = hash.getUint16(offset) % 2048;
    return ((bloom.at(-1 - (bit >> 3)) ?? 0) & (1 << (bit % 8))) !== 0;
  });
}
