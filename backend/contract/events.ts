import { type AbiEvent, decodeEventLog, type Hex, type ParseEventLogsReturnType, toEventSelector } from "viem";
import { chargeCoinAbi } from "./abi.generated.ts";

type Parsed = ParseEventLogsReturnType<typeof chargeCoinAbi, undefined, true>[number];
type Named<Log> = Log extends { eventName: infer Name; args: infer Args } ? { name: Name; args: Args } : never;

/** The token's own events say nothing about the escrow that its other events do not. */
const IGNORED = ["Transfer", "Approval"] as const;

export type ContractEvent = Exclude<Named<Parsed>, { name: (typeof IGNORED)[number] }>;

export type ChainEvent = ContractEvent & {
  blockNumber: number;
  logIndex: number;
  blockTimeMs: number;
  transactionHash: Hex;
};

export type EventOf<Name extends ChainEvent["name"]> = Extract<ChainEvent, { name: Name }>;

const BY_TOPIC = new Map<Hex, AbiEvent>();
for (const item of chargeCoinAbi) {
  if (item.type === "event" && !IGNORED.some((name) => name === item.name)) BY_TOPIC.set(toEventSelector(item), item);
}

/** The first topic of each event of the escrow. */
export const ESCROW_TOPICS: Hex[] = [...BY_TOPIC.keys()];

/** Undefined for a log that is no event of the escrow. */
export function decodeEscrowLog({ topics, data }: { topics: readonly Hex[]; data: Hex }): ContractEvent | undefined {
  const [topic, ...indexed] = topics;
  const event = topic && BY_TOPIC.get(topic);
  if (!event) return undefined;
  const { args } = decodeEventLog({ abi: [event], topics: [topic, ...indexed], data });
  return { name: event.name, args: args ?? {} } as ContractEvent;
}
